package rules

import (
	"slices"
	"strings"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
)

// The two sides of a crossing share no id, so its terms and its time pair them.
const (
	// Skew is how much earlier the second record can seem than the first, since
	// a block's time is in whole seconds.
	Skew = 2 * time.Second
	// Lag is how much later it can be. Real transfers take up to 2 seconds.
	Lag = 30 * time.Second

	// Credits pass through escrow, which is reported to take 2 to 4 seconds as a rule, and
	// about 30 at worst. Nothing promises that, so a later credit is looked for too.

	// UsualCredit is how much later than its deposit's block a credit comes as a rule.
	UsualCredit = 5 * time.Second
	// CreditLag is how much later than its deposit a credit can be, and count as prompt.
	CreditLag = 2 * Lag
	// CreditReach is how much later a late credit can be. It bounds the logs that are
	// searched to tell that the credit is no other deposit's.
	CreditReach = time.Hour
)

// Within reports whether a record on the second side is close enough in time to
// belong to one on the first.
func Within(first, second time.Time) bool {
	return DueAfter(first, Lag).Has(second)
}

// Pair matches the records of equal transfers on the two sides, both oldest first.
// For each record on the side that they left, it returns the place of the first
// unmatched record on the other side that is close enough in time, or -1.
func Pair(left, reached []time.Time) []int {
	due := make([]Due, len(left))
	for i, at := range left {
		due[i] = DueAfter(at, Lag)
	}
	return PairDue(due, reached)
}

// Due is the time within which a transfer's second record can come, both ends included.
type Due struct{ From, Until time.Time }

// DueAfter returns when the second record can come, if it may lag the first by so much.
func DueAfter(first time.Time, lag time.Duration) Due { return Due{first.Add(-Skew), first.Add(lag)} }

// Has reports whether a record of that time is in time.
func (d Due) Has(at time.Time) bool { return !at.Before(d.From) && !at.After(d.Until) }

// PairDue is Pair for transfers that each say when their second record is due.
func PairDue(left []Due, reached []time.Time) []int {
	pairs, next := make([]int, len(left)), 0
	for i, due := range left {
		for next < len(reached) && reached[next].Before(due.From) {
			next++
		}
		if pairs[i] = -1; next < len(reached) && !reached[next].After(due.Until) {
			pairs[i] = next
			next++
		}
	}
	return pairs
}

// Rivals are equal transfers, from the place First to Last, that have fewer records on the
// other side than there are transfers. If there are several, it cannot be told which of
// them did not arrive.
type Rivals struct{ First, Last int }

// Unpaired returns the rivals of each transfer that PairDue left without a second record.
// A transfer is a rival if it took a record that a later rival could have had.
func Unpaired(left []Due, reached []time.Time, pairs []int) (all []Rivals) {
	// chain is where the present run of rivals starts: each transfer in it could also have had
	// the record that the one before it took. taken is the last record that was given out.
	chain, taken := 0, -1
	for i, due := range left {
		if taken < 0 || reached[taken].Before(due.From) {
			chain = i
		}
		switch n := len(all); {
		case pairs[i] >= 0:
			taken = pairs[i]
		case n > 0 && all[n-1].First == chain:
			all[n-1].Last = i
		default:
			all = append(all, Rivals{chain, i})
		}
	}
	return all
}

// SameName compares token names. Some on testnet have spaces around them, which it ignores.
func SameName(a, b string) bool { return strings.TrimSpace(a) == strings.TrimSpace(b) }

// Credit is the entry in Core's ledger that a deposit earns.
type Credit struct {
	Name   string            `json:"name"` // the token's
	From   common.Address    `json:"from"`
	To     common.Address    `json:"to"`
	Amount hypercore.Decimal `json:"amount"`
}

// Credit returns what Core owes for a deposit through the token's own link.
func (d Deposit) Credit(token hypercore.Token) Credit {
	if d.Forwarded != nil {
		return Credit{token.Name, token.Link.Contract, *d.Account, hypercore.NewDecimal(d.Forwarded, token.WeiDecimals)}
	}
	kept, _ := Crossed(token, token.EVMAmount(hypercore.NewEVMWei(d.Amount)))
	return Credit{token.Name, token.SystemAddress, *d.Account, kept}
}

// PaidBy reports whether an entry, which may be nil, is this credit or one just like it.
func (c Credit) PaidBy(e *hypercore.LedgerTransfer) bool {
	return e != nil && e.From == c.From && e.To == c.To && SameName(e.Token, c.Name) && slices.Contains(Settles(e), c.Amount)
}

// Settles returns the amounts of the credits that a ledger entry can pay. That is its own
// amount, since Core credits a deposit in full. If the entry shows a fee, it is also the
// amount before that fee.
func Settles(e *hypercore.LedgerTransfer) []hypercore.Decimal {
	return slices.Compact([]hypercore.Decimal{e.Amount, e.Amount.Add(e.Fee)})
}

// ComesFromEVM reports whether an entry of a token is the credit for a deposit.
func ComesFromEVM(token hypercore.Token, e *hypercore.LedgerTransfer) bool {
	return token.Link != nil && (e.From == token.SystemAddress || token.Link.Kind == hypercore.LinkDepositWallet && e.From == token.Link.Contract)
}
