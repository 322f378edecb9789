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
      # A folder imports only those before it: network, abi, contracts, evm,
      # hypercore, journal, precompiles, indexer, bridge, devnet, cmd. In lax
      # mode an allowed prefix beats a shorter denied one.
      rules:
        network:
          list-mode: lax
          files: ["${config-path}/network/**", "!$test"]
          allow:
            - github.com/hlevm/hlevm/network
            - github.com/hlevm/hlevm/internal
          deny: [{pkg: github.com/hlevm/hlevm, desc: network imports only the folders before it}]
        abi:
          list-mode: lax
          files: ["${config-path}/abi/**", "!$test"]
          allow:
            - github.com/hlevm/hlevm/network
            - github.com/hlevm/hlevm/abi
            - github.com/hlevm/hlevm/internal
          deny: [{pkg: github.com/hlevm/hlevm, desc: abi imports only the folders before it}]
        contracts:
          list-mode: lax
          files: ["${config-path}/contracts/**", "!$test"]
          allow:
            - github.com/hlevm/hlevm/network
            - github.com/hlevm/hlevm/abi
            - github.com/hlevm/hlevm/contracts
            - github.com/hlevm/hlevm/internal
          deny: [{pkg: github.com/hlevm/hlevm, desc: contracts imports only the folders before it}]
        evm:
          list-mode: lax
          files: ["${config-path}/evm/**", "!$test"]
          allow:
            - github.com/hlevm/hlevm/network
            - github.com/hlevm/hlevm/abi
            - github.com/hlevm/hlevm/contracts
            - github.com/hlevm/hlevm/evm
            - github.com/hlevm/hlevm/internal
          deny: [{pkg: github.com/hlevm/hlevm, desc: evm imports only the folders before it}]
        hypercore:
          list-mode: lax
          files: ["${config-path}/hypercore/**", "!$test"]
          allow:
            - github.com/hlevm/hlevm/network
            - github.com/hlevm/hlevm/abi
            - github.com/hlevm/hlevm/contracts
            - github.com/hlevm/hlevm/evm
            - github.com/hlevm/hlevm/hypercore
            - github.com/hlevm/hlevm/internal
          deny: [{pkg: github.com/hlevm/hlevm, desc: hypercore imports only the folders before it}]
        journal:
          list-mode: lax
          files: ["${config-path}/journal/**", "!$test"]
          allow:
            - github.com/hlevm/hlevm/network
            - github.com/hlevm/hlevm/abi
            - github.com/hlevm/hlevm/contracts
            - github.com/hlevm/hlevm/evm
            - github.com/hlevm/hlevm/hypercore
            - github.com/hlevm/hlevm/journal
            - github.com/hlevm/hlevm/internal
          deny: [{pkg: github.com/hlevm/hlevm, desc: journal imports only the folders before it}]
        precompiles:
          list-mode: lax
          files: ["${config-path}/precompiles/**", "!$test"]
          allow:
            - github.com/hlevm/hlevm/network
            - github.com/hlevm/hlevm/abi
            - github.com/hlevm/hlevm/contracts
            - github.com/hlevm/hlevm/evm
            - github.com/hlevm/hlevm/hypercore
            - github.com/hlevm/hlevm/journal
            - github.com/hlevm/hlevm/precompiles
            - github.com/hlevm/hlevm/internal
          deny: [{pkg: github.com/hlevm/hlevm, desc: precompiles imports only the folders before it}]
        indexer:
          list-mode: lax
          files: ["${config-path}/indexer/**", "!$test"]
          allow:
            - github.com/hlevm/hlevm/network
            - github.com/hlevm/hlevm/abi
            - github.com/hlevm/hlevm/contracts
            - github.com/hlevm/hlevm/evm
            - github.com/hlevm/hlevm/hypercore
            - github.com/hlevm/hlevm/journal
            - github.com/hlevm/hlevm/precompiles
            - github.com/hlevm/hlevm/indexer
            - github.com/hlevm/hlevm/internal
          deny: [{pkg: github.com/hlevm/hlevm, desc: indexer imports only the folders before it}]
        bridge:
          list-mode: lax
          files: ["${config-path}/bridge/**", "!$test"]
          allow:
            - github.com/hlevm/hlevm/network
            - github.com/hlevm/hlevm/abi
            - github.com/hlevm/hlevm/contracts
            - github.com/hlevm/hlevm/evm
            - github.com/hlevm/hlevm/hypercore
            - github.com/hlevm/hlevm/journal
            - github.com/hlevm/hlevm/precompiles
            - github.com/hlevm/hlevm/indexer
            - github.com/hlevm/hlevm/bridge
            - github.com/hlevm/hlevm/internal
          deny: [{pkg: github.com/hlevm/hlevm, desc: bridge imports only the folders before it}]
        devnet:
          list-mode: lax
          files: ["$all", "!$test", "!${config-path}/cmd/**", "!${config-path}/devnet/**"]
          deny: [{pkg: github.com/hlevm/hlevm/devnet, desc: only cmd and tests import devnet}]
        light:
          list-mode: lax
          files: ["${config-path}/{network,abi,contracts,evm,hypercore}/**", "${config-path}/precompiles/*.go", "!$test"]
          deny:
            - {pkg: github.com/mattn/go-sqlite3, desc: these packages build without cgo}
            - {pkg: github.com/hlevm/hlevm/journal, desc: the journal brings in SQLite}
            - {pkg: github.com/aws, desc: only the S3 source and the Parquet store use the AWS SDK}
