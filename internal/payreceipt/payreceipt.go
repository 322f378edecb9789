// Package payreceipt keeps the CSV file that says which rows of a list were paid. It never
// replaces a file that is no receipt, or one that shows a payment which the new receipt lacks.
package payreceipt

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/internal/codec/atomicfile"
	"github.com/hlevm/hlevm/internal/codec/userfile"
)

// File is where a list's receipt is kept.
type File struct{ Path string }

// At returns the file at path, which need not exist. It fails if something else is there,
// so that a wrong path shows before the planning, which may take minutes.
func At(path string) (File, error) {
	f := File{path}
	_, err := f.paid()
	return f, err
}

// paid returns the hashes of the rows that the file shows as paid.
func (f File) paid() ([]common.Hash, error) {
	if info, err := os.Stat(f.Path); errors.Is(err, fs.ErrNotExist) || err == nil && !info.Mode().IsRegular() && !info.IsDir() {
		return nil, nil
	}
	text, err := userfile.ReadText(context.Background(), f.Path, 64<<20)
	if err != nil || text == "" {
		return nil, err
	}
	records, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	state, hash := -1, -1
	if err == nil && len(records) > 0 {
		state, hash = slices.Index(records[0], "state"), slices.Index(records[0], "hash")
	}
	if state < 0 || hash < 0 {
		return nil, fmt.Errorf("%s is no receipt, and would be overwritten: move it, or give another --receipt", f.Path)
	}
	var paid []common.Hash
	for _, record := range records {
		if record[state] == string(bridge.PayPaid) {
			paid = append(paid, common.HexToHash(record[hash]))
		}
	}
	return paid, nil
}

// CheckHolds returns an error unless a receipt has every payment that the file shows.
// A file with others may be all that tells of a run with another journal.
func (f File) CheckHolds(r bridge.PayReceipt) error {
	paid, err := f.paid()
	known := map[common.Hash]bool{}
	for _, e := range r.Rows {
		known[e.Hash] = true
	}
	if paid = slices.DeleteFunc(paid, func(h common.Hash) bool { return known[h] }); len(paid) > 0 {
		return fmt.Errorf("%s shows payments that this journal does not have under id %q, such as %s. If they are this list's, give the --journal that made them, or they would be paid twice. If not, move the file, or give another --receipt",
			f.Path, r.ID, paid[0])
	}
	return err
}

// Write replaces the file, if CheckHolds allows it.
func (f File) Write(r bridge.PayReceipt) error {
	if err := f.CheckHolds(r); err != nil {
		return err
	}
	if err := atomicfile.Stream(f.Path, r.WriteCSV); err != nil {
		return fmt.Errorf("writing the receipt: %w", err)
	}
	return nil
}

// UnderWay returns the receipt that stands while a run goes on. A killed run leaves it
// behind, so it must not call a row unpaid.
func UnderWay(r bridge.PayReceipt) bridge.PayReceipt {
	r.Rows = slices.Clone(r.Rows)
	for i := range r.Rows {
		if e := &r.Rows[i]; e.State == bridge.PayDue || e.State == bridge.PayFailed {
			e.State, e.Fees, e.Note = bridge.PayPending, nil, "the run has not ended, and may have paid this row: run it again to know"
		}
	}
	return r
}
