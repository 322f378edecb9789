package doctor

import (
	"context"
	"fmt"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/indexer"
)

func sourceChecks() []check {
	var (
		rpcs     = []sourceKind{kindRPC}
		all      = []sourceKind{kindRPC, kindS3, kindFiles}
		readable = []string{"chain-id", "s3", "files"}
		index    = []string{"index"}
	)
	return []check{
		{
			name: "dialect", kinds: rpcs, affects: []string{"index", "bridge", "watch"}, needs: needsRPC, run: checkDialect,
			advice: "Use an RPC whose nodes all show system transactions in one way, such as the official one, or index from s3 or a node's files.",
		},
		{
			name: "s3", kinds: []sourceKind{kindS3}, affects: index, run: checkS3,
			advice: "Check the bucket's name, and AWS credentials that allow s3:GetObject and s3:ListBucket. Or use --source rpc, which is free.",
		},
		{
			name: "files", kinds: []sourceKind{kindFiles}, affects: index, run: checkFiles,
			advice: "Name a folder of archive files, or a node's hl/data/evm_block_and_receipts, that this user may read.",
		},
		{
			name: "blocks", kinds: all, affects: []string{"index", "bridge", "watch"}, needs: readable, run: checkBlocks,
			advice: "Check --network. Give index another --source, which it turns to for a bad block. If every source fails, update hlevm, or report it with --report FILE.",
		},
		{name: "block-fields", kinds: all, affects: index, needs: readable, run: checkFields},
		{name: "system-txs", kinds: all, affects: []string{"index", "verify", "bridge", "watch"}, needs: readable, run: checkSystemTxs},
		{
			name: "logs", kinds: rpcs, affects: []string{"index", "bridge"}, needs: needsRPC, run: checkLogs,
			advice: "Index without --scan logs, which would miss blocks, or use another RPC.",
		},
	}
}

// sourceClient returns a client of the current source, which is an RPC.
func (e *env) sourceClient() *evm.Client {
	if e.source.endpoint == toRPC {
		return e.evm
	}
	return evm.NewClient(e.sourceNetwork(), evm.WithHTTPClient(e.tape.client(e.source.endpoint)), evm.WithRateLimit(0))
}

func checkS3(_ context.Context, e *env) verdict {
	s := e.source
	s.awaitRecord()
	if s.Problem != nil {
		return failed("%v", s.Problem)
	}
	for _, b := range s.Blocks {
		if b.Problem == nil {
			return passed("the credentials can list and read the bucket, whose newest block is %s", count(s.Head))
		}
	}
	if len(s.Blocks) == 0 {
		return failed("the bucket holds no blocks")
	}
	return fromError(fmt.Errorf("the bucket can be listed, but no block can be read: %w", s.Blocks[0].Problem))
}

// checkFiles allows gaps in an archive folder, since it may be a cache or a
// selection. A node leaves one only when it has lost blocks.
func checkFiles(_ context.Context, e *env) verdict {
	s := e.source
	s.awaitRecord()
	if s.Problem != nil {
		return failed("%v", s.Problem)
	}
	if !s.Node {
		return passed("archive files, up to block %s", count(s.Head))
	}
	for i := 1; i < len(s.Blocks); i++ {
		if gap := indexer.Between(s.Blocks[i-1].Number+1, s.Blocks[i].Number-1); len(gap) > 0 {
			return failed("the node's files go up to block %s, but lack %s", count(s.Head), gap).
				advise("A restart of the node can leave a gap. Give index a second --source, such as rpc or s3, to fill it.")
		}
	}
	if !e.head.done || e.head.err != nil || e.head.value.Number <= s.Head {
		return passed("a node's files, up to block %s", count(s.Head))
	}
	return passed("a node's files, up to block %s, which is %s behind the RPC", count(s.Head), count(e.head.value.Number-s.Head))
}
