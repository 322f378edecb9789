package balances

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"slices"
)

type entry struct {
	key
	amount
}

// deltas are changes to balances. A key may have many entries until they are sorted, which
// costs less time and memory than a map of the keys would.
type deltas struct {
	entries []entry
	// sorted counts the entries that sort has seen. order has one place for each of their
	// keys whose sum is not zero.
	order  []place
	sorted int
}

// place stands for an entry while they are sorted. It has the first bytes of the token
// and the holder, so that few comparisons need to look at the entry itself.
type place struct {
	token, holder uint64
	at            int
}

func placeOf(k *key, at int) place {
	return place{binary.BigEndian.Uint64(k[:]), binary.BigEndian.Uint64(k[20:]), at}
}

func (p place) compare(q place) int {
	if p.token != q.token {
		return cmp.Compare(p.token, q.token)
	}
	return cmp.Compare(p.holder, q.holder)
}

func (d *deltas) add(k key, a amount) { d.entries = append(d.entries, entry{k, a}) }

// sort sums the entries of each key, and orders the keys so that each page of a table is visited once.
func (d *deltas) sort() {
	if d.sorted == len(d.entries) {
		return
	}
	d.order = slices.Grow(d.order, len(d.entries)-d.sorted)
	for ; d.sorted < len(d.entries); d.sorted++ {
		d.order = append(d.order, placeOf(&d.entries[d.sorted].key, d.sorted))
	}
	slices.SortFunc(d.order, func(p, q place) int {
		if by := p.compare(q); by != 0 {
			return by
		}
		return bytes.Compare(d.entries[p.at].key[:], d.entries[q.at].key[:])
	})
	distinct := d.order[:1]
	for _, p := range d.order[1:] {
		last := distinct[len(distinct)-1]
		if p.compare(last) == 0 && d.entries[p.at].key == d.entries[last.at].key {
			d.entries[last.at].add(d.entries[p.at].amount)
		} else {
			distinct = append(distinct, p)
		}
	}
	d.order = slices.DeleteFunc(distinct, func(p place) bool { return d.entries[p.at].sign() == 0 })
}

// find returns a key's entry, or nil if it is not in some, which is a part of order.
func (d *deltas) find(some []place, k *key) *entry {
	i, ok := slices.BinarySearchFunc(some, placeOf(k, 0), func(p, q place) int {
		if by := p.compare(q); by != 0 {
			return by
		}
		return bytes.Compare(d.entries[p.at].key[:], k[:])
	})
	if !ok {
		return nil
	}
	return &d.entries[some[i].at]
}
