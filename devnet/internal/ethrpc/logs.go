package ethrpc

import (
	"cmp"

	"github.com/ethereum/go-ethereum/rpc"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/codec/ethjson"
	"github.com/hlevm/hlevm/network"
)

func (e *eth) GetLogs(f ethjson.Filter) ([]ethjson.Log, error) {
	if err := f.Check(); err != nil {
		return nil, invalidParams("%v", err)
	}
	defer e.lock()()
	return e.logs(f, e.development)
}

// logs answers eth_getLogs. With open, the range may reach past the head.
func (e *eth) logs(f ethjson.Filter, open bool) ([]ethjson.Log, error) {
	head, logs := rpc.BlockNumber(e.n.EVM.Head().Number()), []ethjson.Log{}
	first, last := *cmp.Or(f.FromBlock, &head), *cmp.Or(f.ToBlock, &head)
	if open {
		last = min(last, head)
		if first > head {
			return logs, nil
		}
	}
	ends := [2]rpc.BlockNumberOrHash{byNumber(first), byNumber(last)}
	if f.BlockHash != nil {
		ends = [2]rpc.BlockNumberOrHash{byHash(*f.BlockHash), byHash(*f.BlockHash)}
	}
	from, fromErr := e.need(ends[0])
	to, toErr := e.need(ends[1])
	switch {
	case fromErr != nil || toErr != nil:
		return nil, cmp.Or(fromErr, toErr)
	case from.Number() > to.Number():
		return nil, invalidParams("invalid block range")
	case e.limits && to.Number()-from.Number() >= network.RPCLogBlocks:
		return nil, invalidParams("query exceeds max block range %d", network.RPCLogBlocks)
	}
	for number := from.Number(); number <= to.Number(); number++ {
		logs = append(logs, matching(e.view(e.n.EVM.Block(number)), &f)...)
	}
	return logs, nil
}

func matching(v ethjson.View, f *ethjson.Filter) (logs []ethjson.Log) {
	for _, log := range v.Logs() {
		if f.Matches(log.Address, log.Topics) {
			logs = append(logs, log)
		}
	}
	return logs
}

// inRange reports whether a block is between the ends that a filter gives as numbers.
func inRange(b *block.Block, f *ethjson.Filter) bool {
	number := rpc.BlockNumber(b.Number())
	return (f.FromBlock == nil || *f.FromBlock <= number) && (f.ToBlock == nil || *f.ToBlock < 0 || number <= *f.ToBlock)
}
