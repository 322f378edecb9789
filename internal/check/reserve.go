package check

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/precompiles"
)

// Draw is what a crossing takes from the reserve on its receiving side.
type Draw struct {
	Token hypercore.Token
	// OnCore is set for a crossing to Core. Otherwise the reserve is the EVM's.
	OnCore bool
	// Reserve is what that side had to pay with.
	Amount, Reserve hypercore.Decimal
}

// Share counts the journal's crossings that are on their way against a new one's
// reserve. A reserve does not show what a crossing will take until it arrives, so two
// could each pass the check of one reserve, and the second be lost.
//
// Give Clash to the operation's Exclude before the reserve is read, and then call Take.
// A crossing that arrives in between may be counted twice. That can only cause a
// refusal, which the next try does not get.
type Share struct {
	others  map[int64]journal.Record
	own     *Draw
	allowed []journal.Code
}

// Clash notes another operation of the journal. After Take has been called, it also returns
// why the reserve cannot pay both, or "" if it can.
func (s *Share) Clash(other journal.Record) string {
	if other.State == journal.Failed {
		return ""
	}
	if s.others == nil {
		s.others = map[int64]journal.Record{}
	}
	s.others[other.ID] = other
	if why := s.shortfall(); why != "" {
		return "is paid from the same reserve (" + why + ")"
	}
	return ""
}

// Take refuses a draw if the reserve is too small for it together with the others.
// own is nil for an operation that draws on no reserve. allowed are its overrides.
func (s *Share) Take(own *Draw, allowed []journal.Code) error {
	s.own, s.allowed = own, allowed
	var f journal.Findings
	if why := s.shortfall(); why != "" {
		f.Add(journal.Refusal, journal.CodeUnresolved, `%s: let them end, or run "hlevm journal resume", and then try again`, why)
	}
	return f.Err()
}

// shortfall says why the reserve is too small for the draw together with the others, or
// returns "".
func (s *Share) shortfall() string {
	own := s.own
	if own == nil || slices.Contains(s.allowed, rules.ReserveShort) || slices.Contains(s.allowed, journal.CodeUnresolved) {
		return ""
	}
	var taken hypercore.Decimal
	for _, other := range s.others {
		taken = taken.Add(own.takenBy(other))
	}
	if taken.IsZero() || rules.Shortfall(own.Reserve.Sub(taken), own.Amount, own.Token.SharedDecimals()).IsZero() {
		return ""
	}
	return fmt.Sprintf("%s's reserve is %s, of which this journal's other transfers may take %s, so %s could be lost", own.Token.Name, own.Reserve, taken, own.Amount)
}

// storedCrossing has the fields that tell of a crossing, in the details that the bridge
// and the CoreWriter planner store. Journals hold these, so their names never change.
type storedCrossing struct {
	Order  storedOrder   `json:"order"`  // the bridge's
	Action hexutil.Bytes `json:"action"` // the planner's
}

type storedOrder struct {
	Token    hypercore.Token     `json:"token"`
	To       common.Address      `json:"to"`
	Contract *common.Address     `json:"contract"`
	Leaves   hypercore.Decimal   `json:"leaves"`
	Route    hypercore.USDCRoute `json:"route"`
}

// takenBy returns what a stored operation takes from the same reserve as the draw.
func (d Draw) takenBy(r journal.Record) (none hypercore.Decimal) {
	way, isBridge := strings.CutPrefix(r.Kind, "bridge.")
	if !isBridge && r.Kind != "write" {
		return none
	}
	stored, err := journal.Details[storedCrossing](r)
	if err != nil {
		return none
	}
	if !isBridge {
		return d.takenByAction(precompiles.DecodeAction(stored.Action))
	}
	o := stored.Order
	toCore := way == "to-core" && o.Contract == nil
	toEVM := way == "to-evm" || o.Route == hypercore.RouteCCTP || way == "send" && o.To == d.Token.SystemAddress
	if o.Token.Index == d.Token.Index && (d.OnCore && toCore || !d.OnCore && toEVM) {
		return o.Leaves
	}
	return none
}

func (d Draw) takenByAction(action precompiles.Action) hypercore.Decimal {
	sent, isSend := AsSendAsset(action)
	if !isSend || d.OnCore || sent.Token != d.Token.Index || sent.Destination != d.Token.SystemAddress || sent.DestinationDex != precompiles.SpotDex {
		return hypercore.Decimal{}
	}
	return d.Token.CoreAmount(sent.Amount)
}
