package doctor

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math/big"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common/hexutil"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/journal"
)

// This file has the checks that recent transfers pair up. The pairing is bridge.Trace's.

func transferChecks() []check {
	traced := slices.Concat(needsBoth, []string{"batch-limit"})
	return []check{
		{name: "to-evm", affects: senders, needs: traced, run: checkToEVM, advice: adviceUnpaired},
		{name: "payout-fee", affects: senders, needs: []string{"to-evm"}, run: checkPayoutFee, advice: `Send an amount and not "all", and leave more for the fee. ` + adviceReport},
		{name: "to-core", affects: senders, needs: append(traced, "log-limit"), run: checkToCore, advice: adviceUnpaired},
		{name: "system-ledger", affects: []string{"index"}, needs: []string{"to-evm", "to-core"}, run: checkSystemLedger, advice: adviceIncomplete},
	}
}

const adviceUnpaired = `Send only small amounts, since hlevm may not see them arrive. "hlevm bridge trace HASH" shows this one. ` + adviceReport

// traceRequests is the RPC requests after which a check traces no further transfer.
const traceRequests = 16

func checkToEVM(ctx context.Context, e *env) verdict {
	return e.checkPairs(ctx, bridge.ToEVM, e.findPayouts, "from Core to the EVM")
}

func checkToCore(ctx context.Context, e *env) verdict {
	return e.checkPairs(ctx, bridge.ToCore, e.findDeposits, "from the EVM to Core")
}

// pairing is what became of the transfers that a check traced.
type pairing struct {
	paired  []string // a token for each
	slowest time.Duration
	// open says why a traced transfer neither passed nor failed the check.
	open string
}

func (e *env) checkPairs(ctx context.Context, way bridge.Way, find func(context.Context, uint64) ([]lead, error), direction string) verdict {
	head, err := e.latestBlock(ctx)
	if err != nil {
		return blockedBy("rpc-lag")
	}
	// The time is read first, so that every ledger is at least as new.
	now, err := e.core.Time(ctx)
	if err != nil {
		return fromError(err)
	}
	before := e.requestsOfRPC()
	leads, err := find(ctx, head.Number)
	if err != nil && len(leads) == 0 {
		return fromError(fmt.Errorf("looking for a transfer: %w", err))
	}
	if len(leads) == 0 {
		if leads, err = e.accountLeads(ctx, way, now); err != nil {
			return fromError(err)
		}
	}
	var p pairing
	for i, l := range leads {
		if i > 0 && e.requestsOfRPC()-before >= traceRequests {
			break
		}
		transfers, err := e.bridge().Trace(ctx, l.hash, bridge.TraceOptions{Account: l.account})
		switch {
		case inconclusive(err):
			p.open = err.Error()
		case l.block+headMargin > head.Number && l.block > 0 && (errors.Is(err, bridge.ErrNotFound) || errors.Is(err, ethereum.NotFound)):
			p.open = fmt.Sprintf("%s is in one of the newest blocks, which the node that answered may not have yet", l.hash)
		case errors.Is(err, bridge.ErrNotFound):
			return failed("the RPC has listed %s, and does not find it by that hash", l.hash)
		case err != nil:
			return failed("tracing %s: %v", l.hash, err)
		}
		for _, t := range where(transfers, func(t bridge.Transfer) bool { return t.Way == way && !t.Sent.IsZero() }) {
			missing := p.add(e, t, now, head.Time)
			if missing == "" {
				continue
			}
			// Core purges an account that has been emptied, and its ledger with it.
			switch account, err := e.core.PreTransferCheck(ctx, e.vault(), t.To); {
			case err != nil:
				p.open = err.Error()
			case t.Core == nil && !account.UserExists:
				p.open = fmt.Sprintf("%s is not on Core, which may have purged its ledger with the entry for %s", t.To, l.hash)
			default:
				return failed("%s %s of %s, in %s, %s: %s", t.Sent, t.Token, t.To, l.hash, missing, t.Note)
			}
		}
	}
	switch {
	case len(p.paired) > 0:
		return passed("%s %s paired up (%s), with at most %v between the two records", some(len(p.paired), "transfer"), direction, strings.Join(p.paired, ", "), p.slowest)
	case p.open != "":
		return unsure("%s", p.open).advise("Run hlevm doctor again in two minutes.")
	}
	return unsure("no transfer %s was found in the last blocks", direction).advise("Make a small one, and run hlevm doctor --account ADDRESS within ten minutes.")
}

// add counts a traced transfer. It returns what is missing if a record should be there and is not.
func (p *pairing) add(e *env, t bridge.Transfer, coreNow, evmNow time.Time) (missing string) {
	switch {
	case t.Core != nil && t.EVM != nil:
		e.kept.paired = append(e.kept.paired, t)
		p.paired, p.slowest = append(p.paired, t.Token), max(p.slowest, t.Core.Time.Sub(t.EVM.Time).Abs().Round(time.Second))
	case t.Status == bridge.Lost && t.Core != nil, t.Way == bridge.ToCore && explained(t):
		p.open = fmt.Sprintf("a transfer of %s %s did not arrive, for a reason that hlevm knows: %s", t.Sent, t.Token, t.Findings[len(t.Findings)-1].Message)
	case t.EVM != nil && isSettled(t.EVM.Time, coreNow):
		return "has no entry in Core's ledger"
	case t.Core != nil && t.Way == bridge.ToEVM && isSettled(t.Core.Time, evmNow):
		return "has no system transaction"
	default:
		p.open = fmt.Sprintf("a transfer of %s %s has only one record so far", t.Sent, t.Token)
	}
	return ""
}

// explained reports whether a deposit has a finding that says why it has no credit.
func explained(t bridge.Transfer) bool {
	return slices.ContainsFunc(t.Findings, func(f journal.Finding) bool {
		return f.Code != journal.CodeBigBlocks && (f.Code != bridge.CodeDust || t.Status == bridge.Lost)
	})
}

func (e *env) requestsOfRPC() int {
	return len(where(e.tape.recorded(), func(x exchange) bool { return x.Endpoint == toRPC }))
}

// bridge returns a Bridge on the run's clients. Each trace asks for the token list, so
// it gets the one that the run has already.
func (e *env) bridge() *bridge.Bridge {
	client := &http.Client{Transport: knownTokens{e.tape}}
	return bridge.New(&journal.Sender{EVM: e.evm, Core: hypercore.NewClient(e.net, hypercore.WithHTTPClient(client), hypercore.WithWeightLimit(0))})
}

// knownTokens answers spotMeta from the tape, and passes every other request on.
type knownTokens struct{ tape *tape }

func (k knownTokens) RoundTrip(request *http.Request) (*http.Response, error) {
	defer request.Body.Close()
	body, err := io.ReadAll(request.Body)
	if err != nil {
		return nil, err
	}
	for _, x := range k.tape.recorded() {
		if x.Status == http.StatusOK && bytes.Equal(x.Request, body) && x.infoType() == "spotMeta" {
			return &http.Response{StatusCode: x.Status, Header: http.Header{}, Request: request, Body: io.NopCloser(bytes.NewReader(x.Reply))}, nil
		}
	}
	request = request.Clone(request.Context())
	request.Body = io.NopCloser(bytes.NewReader(body))
	return recorder{k.tape, toAPI}.RoundTrip(request)
}

// checkPayoutFee compares what Core took for recent payouts with what a plan sets aside.
func checkPayoutFee(ctx context.Context, e *env) verdict {
	type header struct{ BaseFeePerGas *hexutil.Big }
	payouts := where(e.kept.paired, func(t bridge.Transfer) bool { return t.Way == bridge.ToEVM && !t.WithData && t.EVM.Block > 0 })
	if len(payouts) == 0 {
		return unsure("the recent payouts all came with data, whose senders choose the gas")
	}
	// A payout can fall in a big block, whose base fee is not the one that Core charges.
	// So the higher of its block's and the one before is taken.
	b := e.evm.Batch()
	headers := make([][2]evm.Result[header], len(payouts))
	for i, t := range payouts {
		for back := range headers[i] {
			headers[i][back] = evm.Add[header](b, "eth_getBlockByNumber", hexutil.Uint64(max(t.EVM.Block-uint64(back), 1)), false)
		}
	}
	_ = b.Do(ctx) // the results hold the error too
	var fees []string
	for i, t := range payouts {
		baseFee := new(big.Int)
		for _, result := range headers[i] {
			h, err := result.Get()
			if err != nil || h.BaseFeePerGas == nil {
				return fromError(cmp.Or(err, fmt.Errorf("block %s has no base fee", count(t.EVM.Block))))
			}
			baseFee = slices.MaxFunc([]*big.Int{baseFee, h.BaseFeePerGas.ToInt()}, (*big.Int).Cmp)
		}
		paid, most := t.Core, rules.FeeCeiling(rules.PayoutFee(baseFee, rules.PayoutGas))
		switch {
		case paid.HYPEFee.Cmp(most) > 0:
			return failed("the payout of %s in block %s cost %s HYPE, and a plan sets aside %s", t.Token, count(t.EVM.Block), paid.HYPEFee, most)
		case paid.Fee.IsZero():
			fees = append(fees, fmt.Sprintf("%s HYPE for %s", paid.HYPEFee, t.Token))
		case !slices.Contains([]string{"", "USDC", t.Token}, paid.FeeToken):
			return failed("the payout of %s in block %s was paid for in %.20q, where hlevm knows HYPE, USDC and the token itself", t.Token, count(t.EVM.Block), paid.FeeToken)
		default:
			fees = append(fees, fmt.Sprintf("%s %s for %s", paid.Fee, cmp.Or(paid.FeeToken, "USDC"), t.Token))
		}
	}
	return passed("Core took %s, in tokens that a plan allows for, and no more HYPE than it sets aside", strings.Join(fees, ", "))
}
