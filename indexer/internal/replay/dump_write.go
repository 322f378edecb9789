package replay

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/cockroachdb/pebble/v2"
	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/internal/machine"
)

// dumpHeader is a dump's first line. Other tools write only the root, which is zero.
type dumpHeader struct {
	Root    *common.Hash `json:"root"`
	Network string       `json:"network,omitempty"`
	Number  *uint64      `json:"number,omitempty"`
	// Accounts is the number of lines that follow, which shows a file that was cut short.
	Accounts    *uint64       `json:"accounts,omitempty"`
	BlockHashes []common.Hash `json:"blockHashes,omitempty"`
}

// Dump writes the state as JSON Lines: a header, then each account in order of address.
// Equal states give equal bytes. Its memory does not grow with the state.
func (v *View) Dump(ctx context.Context, to io.Writer) error {
	header, err := v.dumpHeader(ctx)
	if err != nil {
		return err
	}
	w := bufio.NewWriterSize(to, 1<<16) // it keeps its first error for Flush
	if err := json.NewEncoder(w).Encode(header); err != nil {
		return err
	}
	accounts, slots := v.records(ctx, accountPrefix), v.records(ctx, slotPrefix)
	err = v.dumpAccounts(w, accounts, slots)
	if err = errors.Join(err, accounts.close(), slots.close()); err != nil {
		return err
	}
	return w.Flush()
}

func (v *View) dumpHeader(ctx context.Context) (dumpHeader, error) {
	h := dumpHeader{Root: new(common.Hash), Network: v.stored.state.chain.network.Name, Number: &v.number, Accounts: new(uint64)}
	for back := range min(v.number+1, machine.HashWindow) {
		hash, err := get(v.snapshot, numberKey(hashPrefix, v.number-back))
		if err != nil {
			return h, err
		}
		if hash == nil {
			break
		}
		h.BlockHashes = append(h.BlockHashes, common.BytesToHash(hash))
	}
	accounts := v.records(ctx, accountPrefix)
	for ; accounts.key != nil; accounts.next() {
		*h.Accounts++
	}
	return h, accounts.close()
}

func (v *View) dumpAccounts(w *bufio.Writer, accounts, slots *records) error {
	for ; accounts.key != nil; accounts.next() {
		address := accounts.key[1:]
		a, err := decodeAccount(accounts.value)
		if err != nil {
			return err
		}
		fmt.Fprintf(w, `{"address":"%#x","balance":"%s","nonce":"%#x"`, address, a.Balance.Hex(), a.Nonce)
		if a.CodeHash != (common.Hash{}) {
			code, err := v.stored.code(a.CodeHash)
			if err != nil {
				return err
			}
			fmt.Fprintf(w, `,"code":"%#x"`, code)
		}
		fmt.Fprint(w, `,"storage":{`)
		for comma := ""; slots.key != nil && bytes.Compare(slots.key[1:1+common.AddressLength], address) <= 0; slots.next() {
			if key, ours := bytes.CutPrefix(slots.key[1:], address); ours {
				fmt.Fprintf(w, `%s"%#x":"%#x"`, comma, key, common.LeftPadBytes(slots.value, common.HashLength))
				comma = ","
			}
		}
		if _, err := w.WriteString("}}\n"); err != nil {
			return err
		}
	}
	return nil
}

// records walks the accounts or the slots as they were at a view's block. A record
// that has been deleted since is only in the history, so it walks both.
type records struct {
	// key is nil at the end, and after an error.
	key, value      []byte
	ctx             context.Context
	number          uint64
	latest, history *pebble.Iterator
	err             error
}

func (v *View) records(ctx context.Context, prefix byte) *records {
	r := &records{ctx: ctx, number: v.number}
	if r.latest, r.err = v.iterate([]byte{prefix}); r.err != nil {
		return r
	}
	r.latest.First()
	if v.history != nil {
		if r.history, r.err = v.iterate([]byte{historyPrefix, prefix}); r.err != nil {
			return r
		}
		r.history.First()
	}
	r.next()
	return r
}

func (r *records) next() {
	for r.value = nil; len(r.value) == 0; {
		r.key = nil
		if r.err = context.Cause(r.ctx); r.err != nil {
			return
		}
		var changed []byte
		if r.history != nil && r.history.Valid() {
			changed, _ = splitHistoryKey(r.history.Key())
		}
		switch {
		case r.latest.Valid() && (changed == nil || bytes.Compare(r.latest.Key(), changed) <= 0):
			r.key, r.value = bytes.Clone(r.latest.Key()), bytes.Clone(r.latest.Value())
			r.latest.Next()
		case changed != nil:
			r.key = bytes.Clone(changed)
		default:
			return
		}
		if bytes.Equal(r.key, changed) {
			value, found, err := valueAt(r.history, r.key, r.number)
			if r.err = err; err != nil {
				r.key = nil
				return
			}
			if found {
				r.value = value
			}
			r.history.SeekGE(historyKey(r.key, math.MaxUint64))
		}
	}
}

// close returns the error that ended the walk early, if any.
func (r *records) close() error {
	for _, it := range []*pebble.Iterator{r.latest, r.history} {
		if it != nil {
			r.err = errors.Join(r.err, it.Close())
		}
	}
	return r.err
}
