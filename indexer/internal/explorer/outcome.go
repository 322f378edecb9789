package explorer

import (
	"cmp"
	"math/big"
	"strings"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"

	"github.com/hlevm/hlevm/indexer/decode"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/internal/codec/decimal"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/network"
)

// verdict is what a page says came of a transfer. Its word claims no more than the row's proof.
type verdict struct{ tone, word, why string }

const sentToCore = "sent to Core"

func (v *visit) judge(t *bridgeRow) verdict {
	switch {
	case t.outcome == decode.Unknown && t.execution == decode.Unseen:
		return verdict{"warn", "inferred", v.explain(t)}
	case t.outcome == decode.Unknown && t.reason == rows.InEscrow:
		return verdict{"warn", "in escrow", v.explain(t)}
	case t.outcome == decode.Unknown:
		return verdict{"warn", "unknown", v.explain(t)}
	case t.execution == decode.Short && t.arrived.Int != nil:
		return verdict{"bad", string(t.outcome), v.explain(t) + " " + spell(v.tokenUnits(t.arrived, t.contract)) + " arrived."}
	case t.outcome != decode.Delivered:
		return verdict{"bad", string(t.outcome), v.explain(t)}
	case t.direction == decode.ToCore:
		return v.judgeDeposit(t)
	}
	return v.judgePayout(t)
}

// judgeDeposit words a deposit that is not known to be lost. Only Core's ledger shows that it arrived.
func (v *visit) judgeDeposit(t *bridgeRow) verdict {
	dust := cmp.Or(t.dust.Int, new(big.Int))
	whole := new(big.Int).Sub(t.amount.Int, dust)
	due := whole
	if forward, ok := t.forward(); t.proof == decode.ByLedger && t.arrived.Int != nil {
		due = t.arrived.Int
	} else if usdc, _ := v.tokens.Token(network.USDC); ok {
		due, _ = decimal.Rescale(new(big.Int).SetUint64(uint64(forward.Amount)), usdc.WeiDecimals, usdc.EVMDecimals())
	}
	in := func(n *big.Int) string { return spell(v.tokenUnits(amount{n}, t.contract)) }
	var rest string
	if fee := new(big.Int).Sub(whole, due); fee.Sign() > 0 {
		rest += ", and " + in(fee) + " went as a fee"
	}
	if dust.Sign() > 0 {
		rest += ", and " + in(dust) + " burned as too fine for Core"
	}
	switch {
	case t.proof != decode.ByLedger && rest == "":
		return verdict{"info", sentToCore, ""}
	case t.proof != decode.ByLedger:
		return verdict{"info", sentToCore, in(due) + " is due there" + rest + "."}
	case rest == "":
		return verdict{"good", "delivered", ""}
	}
	return verdict{"warn", "delivered in part", in(due) + " arrived" + rest + "."}
}

// judgePayout words a payout whose system transaction succeeded.
func (v *visit) judgePayout(t *bridgeRow) verdict {
	var burned string
	if token, known := v.debited(t); known && t.amount.Int != nil {
		paid, _ := decimal.Rescale(t.amount.Int, token.EVMDecimals(), token.WeiDecimals)
		if rest := new(big.Int).Sub(t.core.Int, paid); rest.Sign() > 0 {
			burned = spell(v.tokenUnits(t.amount, t.contract)) + " arrived, and " + spell(units(rest, token.WeiDecimals, token.Name)) + " burned as too fine for the EVM."
		}
	}
	switch {
	case t.amount.Int != nil && t.amount.Sign() == 0:
		return verdict{"warn", "paid nothing", "Core pays 0 for less than the EVM's smallest unit, and that is lost. Only Core's ledger shows what it took: ask hlevm bridge trace."}
	case v.viaCCTP(t):
		why := "The deposit wallet handed it to Circle. The index cannot see the other chain."
		if data, ok := rules.ReadData(t.input); ok && data.Claim() != "" {
			why += " " + strings.ToUpper(data.Claim()[:1]) + data.Claim()[1:] + "."
		}
		return verdict{"info", "sent over CCTP", strings.TrimSpace(why + " " + burned)}
	case t.kind == decode.KindWithData || t.kind == decode.KindOther:
		return verdict{"info", "sent to the contract", strings.TrimSpace("The linked contract ran the call, and decides whom it pays. " + burned)}
	case burned != "":
		return verdict{"warn", "delivered in part", burned}
	}
	return verdict{"good", "delivered", ""}
}

func (v *visit) outcome(t *bridgeRow, at *place) cell {
	said := v.judge(t)
	c := cell{badge(said.tone, said.word)}
	switch said.word {
	case "inferred":
		c = cell{inferredBadge()}
	case sentToCore:
		hash := "HASH"
		if at.alone {
			hash = hexutil.Encode(at.hash)
		}
		at.note = "“Sent to Core” is all that the EVM shows: Core may have held the tokens in escrow, or had too few to pay. To confirm, run " +
			v.command("bridge trace", hash) + ", or index with --core-ledger."
	}
	if said.tone == "bad" {
		c = append(c, plain(said.why))
	} else if said.why != "" {
		c = append(c, muted(said.why))
	}
	if t.coreHash != nil && at.alone {
		c = append(c, span{Label: "on Core", Text: shorten(hexutil.Encode(t.coreHash)), Href: coreHref(t.coreHash), Class: "code nowrap"})
	}
	return c
}

// spell returns an amount's span as part of a sentence.
func spell(s span) string { return s.Text + s.Faint + " " + s.Unit }

// explain puts the reason of decode.Verdict in plain words.
func (v *visit) explain(t *bridgeRow) string {
	sentTo := common.BytesToAddress(t.systemAddress)
	index, isSystem := v.net.SystemToken(sentTo)
	name := v.tokens.name(index)
	switch rules.Reason(t.reason) {
	case rules.ReasonTransferReverts:
		switch t.execution {
		case decode.Rejected:
			return "Core took the tokens, but the EVM did not run the transfer."
		case decode.Short:
			return "Core took the tokens, but the linked contract paid only a part of them."
		case decode.Silent:
			return "Core took the tokens, but the linked contract logged no transfer."
		}
		return "Core took the tokens, but the transfer reverted on the EVM."
	case rules.ReasonDust:
		if t.direction == decode.ToEVM {
			return "Less than the EVM's smallest unit, so nothing was paid."
		}
		return "Less than Core's smallest unit, so nothing was credited."
	case rules.ReasonBadDestination:
		return "Sent on through CCTP to a chain where USDC from Core cannot be received."
	case rules.ReasonOverflow:
		return "More than a balance on Core can hold, so nothing was credited."
	case rules.ReasonWrongSystemAddress:
		if t.execution == rows.Absent {
			return "Sent on Core to a system address, or a balance of one, from which this token does not cross."
		}
		if isSystem && v.net.SystemAddress(index) == sentTo {
			return "Sent to the system address of another token, " + name + "."
		}
		return "Sent to an address that looks like a system address but moves nothing."
	case rules.ReasonNotLinked:
		if t.execution == rows.Absent {
			return "Core took the tokens, but " + name + " has no linked contract to pay them."
		}
		return "Sent to the system address of " + name + ", which has no linked contract."
	case rules.ReasonNotTheLinkedContract:
		if common.BytesToAddress(t.contract) == v.net.USDCToken && (!isSystem || index == network.USDC) {
			return "USDC was sent with a plain transfer. Core credits only a deposit through the deposit wallet."
		}
		return "Sent to the system address of " + name + " from a contract that is not linked to it."
	case rules.NoDataReceiver:
		return "Core took the tokens, but the linked contract does not take a transfer with data."
	case rows.NoPayout:
		return "Core took the tokens, and no system transaction paid them."
	case rows.ReserveShort:
		return "Core's ledger has no credit for it, and the token's reserve on Core was too small when that was checked."
	case rows.NoCredit:
		if t.outcome == decode.Unknown {
			return "No credit has been found in Core's ledger, which is not known to reach back that far."
		}
		return "Core's ledger has no credit for it."
	case rows.InEscrow:
		return "It waits in escrow on Core, as it does until the account is activated."
	case rows.EqualTransfers:
		return "Core's ledger has too few credits to tell which of some equal deposits it has paid."
	case rules.ReasonNoReceipt:
		return "The source had no receipt."
	case rules.ReasonNoLog:
		return "The call succeeded but logged no payment, so what it moved does not show."
	case rules.ReasonTokenUnknown:
		return "The index's list of tokens does not tell whether this contract was linked at the time."
	}
	return cmp.Or(t.reason, "No reason is recorded.")
}
