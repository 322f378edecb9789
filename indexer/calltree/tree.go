package calltree

import (
	"cmp"
	"encoding/json"
	"math/big"
	"reflect"
	"strings"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/abibook"
	"github.com/hlevm/hlevm/internal/codec/abistruct"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/network"
	"github.com/hlevm/hlevm/precompiles"
)

// Tree is a transaction's decoded calls.
type Tree struct {
	hash         common.Hash
	top          call
	involvesCore bool
}

// InvolvesCore reports whether the transaction came from Core, or sent tokens or an action
// to it. A trace does not show Core's side of that.
func (t *Tree) InvolvesCore() bool { return t.involvesCore }

// MarshalJSON gives the hash, the outcome, and the top call with those below it.
func (t *Tree) MarshalJSON() ([]byte, error) {
	return json.Marshal(struct {
		Hash    common.Hash `json:"hash"`
		Success bool        `json:"success"`
		Call    *call       `json:"call"`
	}{t.hash, t.top.Error == "", &t.top})
}

type call struct {
	Type string          `json:"type"`
	From common.Address  `json:"from"`
	To   *common.Address `json:"to"`
	Name string          `json:"name,omitempty"`
	// Value is the wei that the call sends. A DELEGATECALL sees its caller's, and sends none.
	Value   string        `json:"value"`
	Gas     uint64        `json:"gas"`
	GasUsed uint64        `json:"gasUsed"`
	Input   hexutil.Bytes `json:"input"`
	Output  hexutil.Bytes `json:"output"`
	// At most one of these three says what Input means.
	Function *decoded `json:"function,omitempty"`
	Read     *decoded `json:"read,omitempty"`
	Action   *decoded `json:"action,omitempty"`
	// Error is the EVM's word for a failure, and Revert or Reason the contract's.
	Error  string   `json:"error,omitempty"`
	Reason string   `json:"reason,omitempty"`
	Revert *decoded `json:"revert,omitempty"`
	// Undone is true if it or a call above it failed.
	Undone bool `json:"undone,omitempty"`
	// Doubtful marks a SELFDESTRUCT that repeats a payment, where the node cannot tell whether it moved HYPE.
	Doubtful bool    `json:"doubtful,omitempty"`
	Calls    []call  `json:"calls,omitempty"`
	Logs     []event `json:"logs,omitempty"`

	wei *big.Int
	// inUnits is Read or Action as it is printed, if that differs.
	inUnits *decoded
}

type event struct {
	Address common.Address `json:"address"`
	Topics  []common.Hash  `json:"topics"`
	Data    hexutil.Bytes  `json:"data"`
	// Position is how many of its call's own calls came before it.
	Position int      `json:"position"`
	Event    *decoded `json:"event,omitempty"`
}

type decoded abibook.Decoded

func (c *call) creates() bool { return strings.HasPrefix(c.Type, "CREATE") }

func (d *Decoder) call(f *frame, undone bool, t *Tree) call {
	c := call{
		Type: strings.ToUpper(f.Type), From: f.From, To: f.To, Gas: uint64(f.Gas), GasUsed: uint64(f.GasUsed),
		Input: f.Input, Output: f.Output, Error: f.Error, Undone: undone || f.Error != "", Doubtful: f.doubtful, wei: new(big.Int),
	}
	if f.Value != nil && c.Type != "DELEGATECALL" && c.Type != "CALLCODE" {
		c.wei = (*big.Int)(f.Value)
	}
	c.Value = c.wei.String()
	to := *cmp.Or(f.To, new(common.Address))
	if f.To != nil {
		c.Name = d.names[to]
	}
	if !c.creates() {
		d.decodeInput(&c, to)
	}
	if c.Error != "" {
		if c.Revert = (*decoded)(d.book.Error(to, c.Output)); c.Revert == nil {
			c.Reason = cmp.Or(evm.Reverted(c.Output).Reason, f.RevertReason)
		}
	}
	if !c.Undone && c.Type == "CALL" && (c.Action != nil || to == network.HYPESystemAddress) {
		t.involvesCore = true
	}
	for i := range f.Calls {
		c.Calls = append(c.Calls, d.call(&f.Calls[i], c.Undone, t))
	}
	if c.Undone { // some nodes list the logs that were undone
		return c
	}
	for _, log := range f.Logs {
		e := d.event(log, to)
		if e.Position = len(c.Calls); log.Position != nil {
			e.Position = int(min(uint64(*log.Position), uint64(len(c.Calls))))
		}
		c.Logs = append(c.Logs, e)
		for _, transfer := range rules.LoggedTransfers([]block.Log{{Address: log.Address, Topics: log.Topics, Data: log.Data}}, log.Address) {
			_, toCore := d.network.SystemToken(transfer.To)
			t.involvesCore = t.involvesCore || toCore
		}
	}
	return c
}

func object[T any](v T) abistruct.Node {
	return abistruct.Tree(reflect.Indirect(reflect.ValueOf(v)), nil)
}

func (d *Decoder) decodeInput(c *call, to common.Address) {
	output := c.Output
	if c.Error != "" {
		output = nil
	}
	if read, _ := precompiles.DecodeCall(to, c.Input, output); read.Query != nil { // a result that does not fit stays hex
		c.Name, c.Read = "Core", &decoded{Name: read.Query.Info().Name, Args: object(read.Query)}
		if read.Result != nil {
			c.Read.Result = new(object(read.Result))
			c.inUnits = &decoded{Name: c.Read.Name, Args: c.Read.Args, Result: new(d.units.KnownResult(read))}
		}
		return
	}
	// Core heeds only the logs of CoreWriter's own address, which no other kind of call makes.
	if action, ok := precompiles.DecodeCalldata(c.Input); ok && to == network.CoreWriterAddress && c.Type == "CALL" {
		c.Action = &decoded{Name: action.Info().Name}
		if invalid, ok := action.(precompiles.InvalidAction); ok {
			c.Action.Args = abistruct.Node{Kind: abistruct.Object, Items: []abistruct.Node{{Name: "error", Kind: abistruct.String, Text: invalid.Reason}}}
		} else {
			c.Action.Args = object(action)
			c.inUnits = &decoded{Name: c.Action.Name, Args: d.units.Action(action)}
		}
		return
	}
	c.Function = (*decoded)(d.book.Function(to, c.Input, output))
}

// event decodes a log. code is the contract whose code made it, which differs from its address behind a proxy.
func (d *Decoder) event(log frameLog, code common.Address) event {
	return event{
		Address: log.Address, Topics: append([]common.Hash{}, log.Topics...), Data: log.Data,
		Event: (*decoded)(d.book.Event(log.Address, code, log.Topics, log.Data)),
	}
}
