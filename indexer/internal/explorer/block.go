package explorer

import (
	"database/sql"
	"errors"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/internal/codec/term"
)

func (v *visit) blocks() error {
	v.page.Title = "Blocks"
	return v.show(blockList, scope{})
}

type storedBlock struct {
	blockRow
	number, time int64
	hash, parent []byte
}

// readBlock reads a block's row. It also sets v.least to that block's detail, so that
// the page warns only of what is missing from this block.
func (v *visit) readBlock(number int64) (b storedBlock, err error) {
	var hasReads bool
	b.number = number
	err = v.q.QueryRowContext(v.ctx, `SELECT t.hash, t.parent_hash, t.timestamp, t.has_precompile_reads, `+blockList.selects+
		` FROM blocks t WHERE t.number = $1`, number).
		Scan(&b.hash, &b.parent, &b.time, &hasReads, &b.big, &b.txs, &b.systemTxs, &b.systemData, &b.gasUsed, &b.gasLimit, &b.baseFee)
	switch name := term.Count(number); {
	case !errors.Is(err, sql.ErrNoRows):
		v.least = rows.DetailOf(b.systemData, hasReads)
		return b, err
	case v.covered.Contains(uint64(number)):
		if passed, err := sqlstore.AnyPassed(v.ctx, v.q, indexer.Range{First: uint64(number), Last: uint64(number)}); err != nil {
			return b, err
		} else if passed {
			return b, v.passedOver(number)
		}
		return b, notFound("Block %s was not fetched: a scan of logs found nothing in it that this index keeps.", name)
	case v.pruned.Contains(uint64(number)):
		return b, v.toIndex(number, notFound("Block %s was pruned. This command adds it again:", name))
	case number == 0:
		return b, notFound("An index starts at block 1.")
	case len(v.covered) > 0 && uint64(number) > v.head():
		return b, notFound("Block %s is not indexed. The index reaches block %s.", name, term.Count(v.head()))
	default:
		return b, v.toIndex(number, notFound("Block %s is not indexed. This command adds it:", name))
	}
}

// passedOver returns the refusal for a block that a scan by bloom has kept no row for.
func (v *visit) passedOver(number int64) error {
	unproved, err := sqlstore.Unproved(v.ctx, v.q, v.layout)
	switch {
	case err != nil:
		return err
	case unproved.Contains(uint64(number)):
		return notFound("Block %s has no row. Its header was not tested for all of the project's contracts, so it may have their logs.", term.Count(number))
	}
	return notFound("Block %s is indexed, and has nothing that this index keeps. Its header was checked, and is not stored.", term.Count(number))
}

func (v *visit) pathBlock() (storedBlock, error) {
	number, ok := parseNumber(v.request.PathValue("number"))
	if !ok {
		return storedBlock{}, badRequest("A block's number is a whole number in decimal, such as 50000.")
	}
	return v.readBlock(number)
}

func (v *visit) block() error {
	b, err := v.pathBlock()
	if err != nil {
		return err
	}
	p := &v.page
	p.Title, p.Badges = "Block "+term.Count(b.number), cell{badge("", "small block")}
	if b.big {
		p.Badges = cell{badge("info", "big block")}
	}
	var previous, next sql.Null[int64]
	const neighbours = `SELECT (SELECT max(number) FROM blocks WHERE number < $1), (SELECT min(number) FROM blocks WHERE number > $1)`
	if err := v.q.QueryRowContext(v.ctx, neighbours, b.number).Scan(&previous, &next); err != nil {
		return err
	}
	if previous.Valid {
		p.Steps = append(p.Steps, link{Text: "← " + term.Count(previous.V), Href: blockLink(previous.V).Href})
	}
	if next.Valid {
		p.Steps = append(p.Steps, link{Text: term.Count(next.V) + " →", Href: blockLink(next.V).Href})
	}
	p.fact("Time", plain(fullTime(b.time)))
	p.fact("Hash", fullHex(b.hash))
	p.fact("Parent", fullHex(b.parent))
	p.fact("Transactions", count(b.txs))
	p.fact("System transactions", b.systemCount())
	p.fact("Gas used", append(b.gas(), muted("of "+term.Count(b.gasLimit)))...)
	p.fact("Base fee", gwei(b.baseFee))
	in := scope{block: &b.number}
	if err := v.show(txList, in); err != nil {
		return err
	}
	return v.showAny(in, v.withWraps(bridgeList, actionList, readList, transferList)...)
}
