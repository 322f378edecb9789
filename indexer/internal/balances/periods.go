package balances

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"maps"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer/decode"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/network"
)

// PeriodLengths are the seconds of the periods that rows.PeriodTotals has. Each divides the next.
var PeriodLengths = [...]int64{60, 600, 3600, 86400}

// Series names what is summed: a byte for the kind, and then a contract or a token's index.
type Series [1 + common.AddressLength]byte

const bridged = 'b'

// BridgeSeries is a Core token's bridge transfers, in Core wei. Its inflow is to the EVM.
func BridgeSeries(index network.TokenIndex) Series {
	s := Series{bridged}
	binary.BigEndian.PutUint64(s[1:], uint64(index))
	return s
}

// TokenSeries is a contract's transfers of one standard. Its inflow is minted, and its outflow burned.
func TokenSeries(token common.Address, standard decode.Standard) Series {
	s := Series{'f'}
	switch standard {
	case decode.ERC721:
		s[0] = 'n'
	case decode.ERC1155:
		s[0] = 'm'
	}
	copy(s[1:], token[:])
	return s
}

// Address returns the series' contract, or its token's system address.
func (s Series) Address(net network.Network) common.Address {
	if s[0] == bridged {
		return net.SystemAddress(network.TokenIndex(binary.BigEndian.Uint64(s[1:])))
	}
	return common.Address(s[1:])
}

// PeriodKey spells a period so that those of one length sort by their start. level is a
// place in PeriodLengths.
func PeriodKey(level int, start int64) []byte {
	return binary.BigEndian.AppendUint64([]byte{byte(level)}, uint64(start))
}

// PeriodStart reads the time in a PeriodKey.
func PeriodStart(key []byte) int64 {
	if len(key) != 9 {
		return 0
	}
	return int64(binary.BigEndian.Uint64(key[1:]))
}

// The places of the counts and of the amounts, in the order of rows.PeriodTotals.
const (
	allTransfers, uncounted, inferred, unproved = 0, 1, 2, 3
	inflow, outflow, moved                      = 0, 1, 2
)

type periodSum struct {
	counts  [4]int64
	amounts [3]amount
}

func (s *periodSum) add(o *periodSum) {
	for i, n := range o.counts {
		s.counts[i] += n
	}
	for i, a := range o.amounts {
		s.amounts[i].add(a)
	}
}

func (s *periodSum) negate() {
	for i, n := range s.counts {
		s.counts[i] = -n
	}
	for i, a := range s.amounts {
		s.amounts[i] = a.negated()
	}
}

type period struct {
	series Series
	level  int
	start  int64
}

func readPeriod(row []rows.Value) (p period, s periodSum) {
	copy(p.series[:], row[0].Bytes)
	if p.start = PeriodStart(row[1].Bytes); len(row[1].Bytes) > 0 {
		p.level = int(row[1].Bytes[0])
	}
	for i := range s.counts {
		s.counts[i] = row[2+i].Int
	}
	for i := range s.amounts {
		s.amounts[i], _ = parseAmount(row[2+len(s.counts)+i].Bytes) // verify reports a damaged sum
	}
	return p, s
}

// Periods gathers what rows that come and go do to rows.PeriodTotals.
type Periods struct {
	minutes map[period]*periodEntry
	// sorted has periods of every length, in the order of their keys. Sort moves the minutes there.
	sorted []*periodEntry
}

type periodEntry struct {
	period
	periodSum
}

func (e *periodEntry) compare(o *periodEntry) int {
	if e.series != o.series {
		return bytes.Compare(e.series[:], o.series[:])
	}
	return cmp.Or(cmp.Compare(e.level, o.level), cmp.Compare(e.start, o.start))
}

// SummedByPeriod lists the tables whose rows Periods takes.
var SummedByPeriod = []*rows.Table{rows.TokenTransfers, rows.TokenWraps, rows.BridgeTransfers}

// Len returns how many sums are held.
func (p *Periods) Len() int { return len(p.minutes) + len(p.sorted) }

// Count notes a row of one of SummedByPeriod, whose block has the given time.
func (p *Periods) Count(t *rows.Table, row []rows.Value, time int64, d Direction) {
	read := sumOfTransfer
	if t == rows.BridgeTransfers {
		read = sumOfCrossing
	}
	series, sum, ok := read(row)
	if !ok {
		return
	}
	if d == Out {
		sum.negate()
	}
	if p.minutes == nil {
		p.minutes = map[period]*periodEntry{}
	}
	minute := period{series, 0, time - time%PeriodLengths[0]}
	if have := p.minutes[minute]; have != nil {
		have.add(&sum)
	} else {
		p.minutes[minute] = &periodEntry{minute, sum}
	}
}

var (
	inferredAt  = rows.TokenTransfers.Position("inferred")
	indexAt     = rows.BridgeTransfers.Position("token_index")
	directionAt = rows.BridgeTransfers.Position("direction")
	outcomeAt   = rows.BridgeTransfers.Position("outcome")
	executionAt = rows.BridgeTransfers.Position("execution")
	coreAt      = rows.BridgeTransfers.Position("core_amount")
	coreHashAt  = rows.BridgeTransfers.Position("core_hash")
)

func sumOfTransfer(row []rows.Value) (_ Series, s periodSum, ok bool) {
	var zero common.Address
	s.amounts[moved], ok = parseAmount(row[amountAt].Bytes)
	s.counts[allTransfers], s.counts[inferred] = 1, row[inferredAt].Int
	if bytes.Equal(row[fromAt].Bytes, zero[:]) {
		s.amounts[inflow] = s.amounts[moved]
	}
	if bytes.Equal(row[toAt].Bytes, zero[:]) {
		s.amounts[outflow] = s.amounts[moved]
	}
	return TokenSeries(common.BytesToAddress(row[tokenAt].Bytes), decode.Standard(row[standardAt].Bytes)), s, ok
}

// sumOfCrossing sums what was delivered, and a payout whose source had no receipt for it.
func sumOfCrossing(row []rows.Value) (_ Series, s periodSum, ok bool) {
	outcome, unseen := decode.Outcome(row[outcomeAt].Bytes), decode.Execution(row[executionAt].Bytes) == decode.Unseen
	n, known := parseAmount(row[coreAt].Bytes)
	s.counts[allTransfers] = 1
	switch {
	case !known || outcome != decode.Delivered && (!unseen || outcome != decode.Unknown):
		s.counts[uncounted] = 1
	case decode.Direction(row[directionAt].Bytes) == decode.ToCore:
		if s.amounts[outflow] = n; row[coreHashAt].Kind == rows.KindNull {
			s.counts[unproved] = 1
		}
	default:
		if s.amounts[inflow] = n; unseen {
			s.counts[inferred] = 1
		}
	}
	return BridgeSeries(network.TokenIndex(row[indexAt].Int)), s, row[indexAt].Kind != rows.KindNull
}

// Sort does the part of Apply's work that needs no tables, so that another core can do it.
func (p *Periods) Sort() {
	if len(p.minutes) == 0 {
		return
	}
	all := p.sorted
	for minutes := slices.SortedFunc(maps.Values(p.minutes), (*periodEntry).compare); len(minutes) > 0; {
		n := 1
		for n < len(minutes) && minutes[n].series == minutes[0].series {
			n++
		}
		all, minutes = appendLevels(all, minutes[:n]), minutes[n:]
	}
	slices.SortFunc(all, (*periodEntry).compare) // this is quick, unless Sort has been called before
	distinct := all[:1]
	for _, e := range all[1:] {
		if last := distinct[len(distinct)-1]; last.period == e.period {
			last.add(&e.periodSum)
		} else {
			distinct = append(distinct, e)
		}
	}
	p.minutes, p.sorted = nil, slices.DeleteFunc(distinct, (*periodEntry).isZero)
}

// appendLevels appends the ascending minutes of one series, and then their sums for each longer period.
func appendLevels(all, shorter []*periodEntry) []*periodEntry {
	all = append(all, shorter...)
	for level := 1; level < len(PeriodLengths); level++ {
		first := len(all)
		for _, e := range shorter {
			if at := (period{e.series, level, e.start - e.start%PeriodLengths[level]}); all[len(all)-1].period != at {
				all = append(all, &periodEntry{period: at})
			}
			all[len(all)-1].add(&e.periodSum)
		}
		shorter = all[first:]
	}
	return all
}

func (e *periodEntry) isZero() bool { return e.periodSum == periodSum{} }

// drain returns the changes to periods of every length in order, and forgets them.
func (p *Periods) drain() []*periodEntry {
	defer func() { *p = Periods{} }()
	p.Sort()
	return p.sorted
}

// Apply adds the changes to the stored sums. A period without transfers has no row.
func (p *Periods) Apply(tables Tables) error {
	var buffer rows.Rows
	for some := range slices.Chunk(p.drain(), keysAtOnce) {
		buffer = rows.Rows{Data: buffer.Data[:0]}
		for _, e := range some {
			buffer.Blob(e.series[:]).Blob(PeriodKey(e.level, e.start)).End()
		}
		stored, err := tables.Take(rows.PeriodTotals, buffer)
		if err != nil {
			return err
		}
		var old periodEntry
		for row := range stored.All(rows.PeriodTotals) {
			old.period, old.periodSum = readPeriod(row)
			if i, ok := slices.BinarySearchFunc(some, &old, (*periodEntry).compare); ok {
				some[i].add(&old.periodSum)
			}
		}
		buffer = rows.Rows{Data: buffer.Data[:0]}
		for _, e := range some {
			if !e.isZero() {
				e.addTo(&buffer)
			}
		}
		if err := tables.Insert(rows.PeriodTotals, buffer); err != nil {
			return err
		}
	}
	return nil
}

func (e *periodEntry) addTo(r *rows.Rows) {
	r.Blob(e.series[:]).Blob(PeriodKey(e.level, e.start))
	for _, n := range e.counts {
		r.Uint(uint64(n))
	}
	for _, a := range e.amounts {
		r.Text(a.String())
	}
	r.End()
}
