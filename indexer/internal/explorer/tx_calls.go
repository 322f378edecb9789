package explorer

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/network"
	"github.com/hlevm/hlevm/precompiles"
)

const (
	// maxLines is the most calls and events that a page shows of a tree, and maxIndent its deepest indent.
	maxLines, maxIndent = 300, 8
	// stateTimeout leaves time to send a page without what the state was asked for.
	stateTimeout = pageTimeout / 2
)

type frame struct {
	Type          string
	To            *common.Address
	Value         *hexutil.Big
	GasUsed       hexutil.Uint64
	Input, Output hexutil.Bytes
	Error         string
	Calls         []frame
	Logs          []struct {
		Address common.Address
		Topics  []common.Hash
		Data    hexutil.Bytes
		// Position is how many of its frame's calls came before it.
		Position hexutil.Uint64
	}
}

// line is a call, an event or a result in a tree.
type line struct {
	Indent int
	Cell   cell
}

// offerCalls adds a transaction's call tree. No table has it, so it takes a state to run the transaction on.
func (v *visit) offerCalls(at place) {
	command := v.command("trace", hexutil.Encode(at.hash))
	if v.site.state == nil {
		v.page.fact("Call tree", muted("Not shown: it takes a state, which hlevm serve --state DIR has. In a terminal, "+command+" asks an RPC that has traces."))
		return
	}
	position := len(v.page.Sections)
	v.page.Sections = append(v.page.Sections, section{Name: "calls", Title: "Call tree"})
	v.afterwards = func() error {
		ctx, cancel := context.WithTimeout(v.ctx, stateTimeout)
		defer cancel()
		s := &v.page.Sections[position]
		reply, err := v.site.state.CallsAt(ctx, uint64(at.block), at.system, int(at.tx))
		if err != nil {
			if s.Empty = "Not shown: " + clip(err.Error()) + "."; ctx.Err() != nil {
				s.Empty = "Not shown: running the transaction took too long. " + command + " has no such limit."
			}
			return nil
		}
		var top frame
		if err := json.Unmarshal(reply, &top); err != nil {
			return err
		}
		t := tree{visit: v}
		if t.add(&top, 0, false); t.left > 0 {
			s.Notes = append(s.Notes, fmt.Sprintf("The last %s are left out: %s shows all.", plural(t.left, "line"), command))
		}
		s.Lines, s.Notes = t.lines, append(s.Notes, "Numbers are in raw units, but for HYPE and CoreWriter's actions.")
		if i := slices.IndexFunc(v.page.Facts, func(f fact) bool { return f.Label == failureLabel }); i >= 0 && top.Error != "" {
			v.page.Facts[i].Value = v.failure(top.to(), top.Error, top.Output, len(top.Output))
		}
		return nil
	}
}

func (f *frame) to() common.Address { return *cmp.Or(f.To, new(common.Address)) }

// tree gathers lines. It does not read the index.
type tree struct {
	*visit
	lines []line
	left  int
}

func (t *tree) line(depth int, build func() cell) {
	if len(t.lines) == maxLines {
		t.left++
		return
	}
	c := build()
	if depth > maxIndent {
		c = slices.Insert(c, 0, muted(fmt.Sprint("depth ", depth)))
	}
	t.lines = append(t.lines, line{min(depth, maxIndent), c})
}

func (t *tree) add(f *frame, depth int, undone bool) {
	t.line(depth, func() cell { return t.heading(f, undone) })
	undone = undone || f.Error != ""
	logs := f.Logs
	for i := 0; i <= len(f.Calls); i++ {
		for ; !undone && len(logs) > 0 && (int(logs[0].Position) <= i || i == len(f.Calls)); logs = logs[1:] {
			t.line(depth+1, func() cell {
				log := logs[0]
				if event := t.abis.Event(log.Address, f.to(), log.Topics, log.Data); event != nil {
					return append(cell{muted("emits")}, t.decoded(event)...)
				}
				return cell{muted("emits"), code(clip(fmt.Sprint(log.Topics, " ", log.Data)))}
			})
		}
		if i < len(f.Calls) {
			t.add(&f.Calls[i], depth+1, undone)
		}
	}
	if f.Error != "" {
		t.line(depth+1, func() cell { return t.failure(f.to(), f.Error, f.Output, len(f.Output)) })
	}
}

func (t *tree) heading(f *frame, undone bool) cell {
	c := cell{badge("", strings.ToLower(f.Type))}
	if f.To != nil {
		c = append(c, t.address(f.To[:]))
	}
	c = append(c, t.meaning(f)...)
	// A delegatecall sees its caller's value, and sends none.
	if wei := (*big.Int)(f.Value); wei != nil && wei.Sign() != 0 && f.Type != "DELEGATECALL" && f.Type != "CALLCODE" {
		c = append(c, muted("with"), hype(amount{wei}))
	}
	if c = append(c, span{Text: term.Count(uint64(f.GasUsed)) + " gas", Class: "muted nowrap gas"}); undone && f.Error == "" && f.Type != "STATICCALL" {
		c = append(c, badge("warn", "undone"))
	}
	return c
}

// meaning shows what a call asked for and what it returned.
func (t *tree) meaning(f *frame) (c cell) {
	output := f.Output
	if f.Error != "" {
		output = nil
	}
	action, isAction := precompiles.DecodeCalldata(f.Input)
	switch function := t.abis.Function(f.to(), f.Input, output); {
	case strings.HasPrefix(f.Type, "CREATE"):
		return cell{muted("from " + plural(len(f.Input), "byte"))}
	case precompileNames[f.to()] != "":
		return readCell(f.to(), f.Input, output, block.OutcomeOK)
	case isAction && f.to() == network.CoreWriterAddress && f.Type == "CALL": // Core heeds no other kind of call
		name, fields := t.action(action)
		return append(cell{name}, fields...)
	case function != nil && function.Result != nil:
		return append(t.decoded(function), span{Label: "returns", Text: clip(function.Result.String())})
	case function != nil:
		c = t.decoded(function)
	case len(f.Input) > 0:
		c = cell{code(clip(f.Input.String()))}
	}
	if len(output) > 0 {
		c = append(c, span{Label: "returns", Text: clip(output.String()), Class: "code"})
	}
	return c
}
