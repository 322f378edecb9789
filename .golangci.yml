version: "2"

run:
  timeout: 20m
  allow-parallel-runners: true

issues:
  max-issues-per-linter: 0
  max-same-issues: 0

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/hlevm/hlevm]

linters:
  default: standard
  enable: [bodyclose, copyloopvar, depguard, errorlint, misspell, nilerr, nolintlint, revive, rowserrcheck, unconvert]
  exclusions:
    generated: strict
    presets: [std-error-handling]
  settings:
    nolintlint:
      require-explanation: true
      require-specific: true
    revive:
      rules:
        - name: context-as-argument
          arguments: [{allowTypesBefore: "*testing.T,testing.TB"}]
        - name: error-return
        - name: exported
          arguments: [disableStutteringCheck]
        - name: indent-error-flow
        - name: package-comments
        - name: receiver-naming
        - name: unused-parameter
    depguard:
      # Outside tests, a group imports only the groups before it:
      #
      #   network, indexer/block, internal/transport, internal/codec, abi,
      #   contracts, evm, hypercore, internal/rules, journal, precompiles,
      #   internal/coretext, internal/machine, internal/check,
      #   precompiles/writer, indexer, bridge, resume, doctor, devnet, cmd
      #
      # Each rule below names one group, and lists the earlier ones, which may
      # not import it. In lax mode an allowed prefix beats a shorter denied one.
      rules:
        indexer-block:
          list-mode: lax
          files: ["${config-path}/network/**", "!$test"]
          deny: [{pkg: github.com/hlevm/hlevm/indexer/block, desc: it comes later in the order of groups}]
        internal-transport:
          list-mode: lax
          files: ["${config-path}/{network,indexer/block}/**", "!$test"]
          deny: [{pkg: github.com/hlevm/hlevm/internal/transport, desc: it comes later in the order of groups}]
        internal-codec:
          list-mode: lax
          files: ["${config-path}/{network,indexer/block}/**", "${config-path}/internal/transport/**", "!$test"]
          deny: [{pkg: github.com/hlevm/hlevm/internal/codec, desc: it comes later in the order of groups}]
        abi:
          list-mode: lax
          files: ["${config-path}/{network,indexer/block}/**", "${config-path}/internal/{transport,codec}/**", "!$test"]
          deny: [{pkg: github.com/hlevm/hlevm/abi, desc: it comes later in the order of groups}]
        contracts:
          list-mode: lax
          files: ["${config-path}/{network,indexer/block,abi}/**", "${config-path}/internal/{transport,codec}/**", "!$test"]
          deny: [{pkg: github.com/hlevm/hlevm/contracts, desc: it comes later in the order of groups}]
        evm:
          list-mode: lax
          files: ["${config-path}/{network,indexer/block,abi,contracts}/**", "${config-path}/internal/{transport,codec}/**", "!$test"]
          deny: [{pkg: github.com/hlevm/hlevm/evm, desc: it comes later in the order of groups}]
        hypercore:
          list-mode: lax
          files: ["${config-path}/{network,indexer/block,abi,contracts,evm}/**", "${config-path}/internal/{transport,codec}/**", "!$test"]
          deny: [{pkg: github.com/hlevm/hlevm/hypercore, desc: it comes later in the order of groups}]
        internal-rules:
          list-mode: lax
          files: ["${config-path}/{network,indexer/block,abi,contracts,evm,hypercore}/**", "${config-path}/internal/{transport,codec}/**", "!$test"]
          deny: [{pkg: github.com/hlevm/hlevm/internal/rules, desc: it comes later in the order of groups}]
        journal:
          list-mode: lax
          files: ["${config-path}/{network,indexer/block,abi,contracts,evm,hypercore}/**", "${config-path}/internal/{transport,codec,rules}/**", "!$test"]
          deny: [{pkg: github.com/hlevm/hlevm/journal, desc: it comes later in the order of groups}]
        precompiles:
          list-mode: lax
          files: ["${config-path}/{network,indexer/block,abi,contracts,evm,hypercore,journal}/**", "${config-path}/internal/{transport,codec,rules}/**", "!$test"]
          deny: [{pkg: github.com/hlevm/hlevm/precompiles, desc: it comes later in the order of groups}]
        internal-coretext:
          list-mode: lax
          files: ["${config-path}/{network,indexer/block,abi,contracts,evm,hypercore,journal,precompiles}/**", "${config-path}/internal/{transport,codec,rules}/**", "!${config-path}/precompiles/writer/**", "!$test"]
          deny: [{pkg: github.com/hlevm/hlevm/internal/coretext, desc: it comes later in the order of groups}]
        internal-machine:
          list-mode: lax
          files: ["${config-path}/{network,indexer/block,abi,contracts,evm,hypercore,journal,precompiles}/**", "${config-path}/internal/{transport,codec,rules,coretext}/**", "!${config-path}/precompiles/writer/**", "!$test"]
          deny: [{pkg: github.com/hlevm/hlevm/internal/machine, desc: it comes later in the order of groups}]
        internal-check:
          list-mode: lax
          files: ["${config-path}/{network,indexer/block,abi,contracts,evm,hypercore,journal,precompiles}/**", "${config-path}/internal/{transport,codec,rules,coretext,machine}/**", "!${config-path}/precompiles/writer/**", "!$test"]
          deny: [{pkg: github.com/hlevm/hlevm/internal/check, desc: it comes later in the order of groups}]
        precompiles-writer:
          list-mode: lax
          files: ["${config-path}/{network,indexer/block,abi,contracts,evm,hypercore,journal,precompiles}/**", "${config-path}/internal/{transport,codec,rules,coretext,machine,check}/**", "!${config-path}/precompiles/writer/**", "!$test"]
          deny: [{pkg: github.com/hlevm/hlevm/precompiles/writer, desc: it comes later in the order of groups}]
        indexer:
          list-mode: lax
          files: ["${config-path}/{network,indexer/block,abi,contracts,evm,hypercore,journal,precompiles}/**", "${config-path}/internal/{transport,codec,rules,coretext,machine,check}/**", "!$test"]
          allow: [github.com/hlevm/hlevm/indexer/block, github.com/hlevm/hlevm/indexer/internal/keccak, github.com/hlevm/hlevm/indexer/internal/listtrie]
          deny: [{pkg: github.com/hlevm/hlevm/indexer, desc: it comes later in the order of groups}]
        bridge:
          list-mode: lax
          files: ["${config-path}/{network,abi,contracts,evm,hypercore,journal,precompiles,indexer}/**", "${config-path}/internal/{transport,codec,rules,coretext,machine,check}/**", "!$test"]
          deny: [{pkg: github.com/hlevm/hlevm/bridge, desc: it comes later in the order of groups}]
        resume:
          list-mode: lax
          files: ["${config-path}/{network,abi,contracts,evm,hypercore,journal,precompiles,indexer,bridge}/**", "${config-path}/internal/{transport,codec,rules,coretext,machine,check}/**", "!$test"]
          deny: [{pkg: github.com/hlevm/hlevm/resume, desc: it comes later in the order of groups}]
        doctor:
          list-mode: lax
          files: ["${config-path}/{network,abi,contracts,evm,hypercore,journal,precompiles,indexer,bridge,resume}/**", "${config-path}/internal/{transport,codec,rules,coretext,machine,check}/**", "!$test"]
          deny: [{pkg: github.com/hlevm/hlevm/doctor, desc: it comes later in the order of groups}]
        devnet:
          list-mode: lax
          files: ["${config-path}/{network,abi,contracts,evm,hypercore,journal,precompiles,indexer,bridge,resume,doctor}/**", "${config-path}/internal/{transport,codec,rules,coretext,machine,check}/**", "!$test"]
          deny: [{pkg: github.com/hlevm/hlevm/devnet, desc: it comes later in the order of groups}]
        testkit:
          list-mode: lax
          files: ["$all", "!$test", "!${config-path}/internal/testkit/**", "!${config-path}/tools/**"]
          deny: [{pkg: github.com/hlevm/hlevm/internal/testkit, desc: only tests and tools import the test kit}]
        pure-rules:
          list-mode: lax
          files: ["${config-path}/internal/rules/**", "!$test"]
          deny:
            - {pkg: context, desc: rules do no I/O}
            - {pkg: os, desc: rules do no I/O}
            - {pkg: net, desc: rules do no I/O}
            - {pkg: database, desc: rules do no I/O}
            - {pkg: github.com/hlevm/hlevm/evm, desc: rules do no I/O}
            - {pkg: github.com/hlevm/hlevm/internal/transport, desc: rules do no I/O}
        witness:
          list-mode: lax
          files: ["${config-path}/devnet/internal/ledger/**", "!$test"]
          deny:
            - {pkg: github.com/hlevm/hlevm/internal/rules, desc: the devnet's ledger is a separate implementation that the rules are tested against}
            - {pkg: github.com/hlevm/hlevm/internal/check, desc: the devnet's ledger is a separate implementation that the rules are tested against}
        light:
          list-mode: lax
          files: ["${config-path}/{network,abi,contracts,hypercore}/**", "${config-path}/evm/*.go", "${config-path}/precompiles/*.go", "!$test"]
          deny:
            - {pkg: github.com/mattn/go-sqlite3, desc: these packages build without cgo}
            - {pkg: github.com/hlevm/hlevm/journal, desc: the journal brings in SQLite}
            - {pkg: github.com/aws, desc: only the S3 source and the Parquet store and the KMS signer use the AWS SDK}
