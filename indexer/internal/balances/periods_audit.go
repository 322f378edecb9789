package balances

import (
	"bytes"
	"hash/maphash"
	"math/big"
	"slices"

	"github.com/hlevm/hlevm/indexer/internal/rows"
)

// PeriodAudit compares stored sums with transfers, in memory that grows only with the number of
// tokens. It keeps for each series the sum of all its numbers, each times a random weight.
type PeriodAudit struct {
	seed maphash.Seed
	sums map[Series]*big.Int
}

// NewPeriodAudit returns an audit that has seen nothing.
func NewPeriodAudit() PeriodAudit { return PeriodAudit{maphash.MakeSeed(), map[Series]*big.Int{}} }

// Expect takes what p has gathered, and empties it.
func (a PeriodAudit) Expect(p *Periods) {
	for _, e := range p.drain() {
		a.weigh(e.period, &e.periodSum)
	}
}

// Stored takes a row of rows.PeriodTotals.
func (a PeriodAudit) Stored(row []rows.Value) {
	at, sum := readPeriod(row)
	sum.negate()
	a.weigh(at, &sum)
}

func (a PeriodAudit) weigh(at period, sum *periodSum) {
	if a.sums[at.series] == nil {
		a.sums[at.series] = new(big.Int)
	}
	total := a.sums[at.series]
	add := func(column int, n *big.Int) {
		weight := maphash.Comparable(a.seed, [3]int64{int64(at.level), at.start, int64(column)})
		total.Add(total, n.Mul(n, new(big.Int).SetUint64(weight|1)))
	}
	for i, n := range sum.counts {
		add(i, big.NewInt(n))
	}
	for i, n := range sum.amounts {
		high := big.NewInt(n.high)
		add(len(sum.counts)+i, high.Add(high.Lsh(high, 256), n.low.ToBig()))
	}
}

// Wrong returns the series whose stored sums are not those of their transfers.
func (a PeriodAudit) Wrong() (wrong []Series) {
	for series, sum := range a.sums {
		if sum.Sign() != 0 {
			wrong = append(wrong, series)
		}
	}
	slices.SortFunc(wrong, func(a, b Series) int { return bytes.Compare(a[:], b[:]) })
	return wrong
}
