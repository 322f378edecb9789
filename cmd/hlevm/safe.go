package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/evm/safe"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/internal/codec/userfile"
	"github.com/hlevm/hlevm/internal/rules"
)

const safeBatchName = "safe-batch"

func safeBatchFlag() cli.Flag {
	return &cli.StringFlag{Name: safeBatchName, Category: teamCategory,
		Usage: "sign nothing, and write a `FILE` for Safe's Transaction Builder; --from is the Safe"}
}

// errBatched is how a command ends once its batch is in a file. It is no failure, and
// yet nothing is done until the Safe's owners execute the batch.
var errBatched = errors.New("batched")

// traceAfterwards says how to confirm a batch that moves tokens.
const traceAfterwards = "run: hlevm bridge trace HASH, with the hash of the EVM transaction (not the safeTxHash)"

// batches reports whether the command is to write a Safe batch.
func (s *signing) batches() bool { return s.c.IsSet(safeBatchName) }

// safeAccount returns the Safe, and checks the flags that go with --safe-batch.
func (s *signing) safeAccount() (common.Address, error) {
	switch c := s.c; {
	case c.String(safeBatchName) == "" || c.String(safeBatchName) == "-":
		return common.Address{}, usagef("--safe-batch needs the name of a file")
	case !c.IsSet("from"):
		return common.Address{}, usagef("--safe-batch needs the Safe's address: give --from SAFE")
	case c.IsSet("id") && c.Command.Name != "pay": // a list's id keeps a row out of a second batch
		return common.Address{}, usagef("the owners execute a Safe batch, and not hlevm, so --id could not keep it from being paid twice: leave it out")
	}
	return addressArg("--from", s.c.String("from"))
}

// safeHint ends an error about the key, if --from may be a Safe that the command serves.
func (s *signing) safeHint() string {
	if !s.c.IsSet("from") || !hasFlag(s.c, safeBatchName) {
		return ""
	}
	return "; if --from is a Safe, add --safe-batch FILE"
}

// batchResult is the result of a command that writes a batch, under --json.
type batchResult struct {
	File string `json:"file"`
	// Written is false if the file already had these calls.
	Written bool        `json:"written"`
	Calls   []safe.Call `json:"calls"`
}

// saveBatch writes a batch, unless its file already has the same calls. afterwards ends
// the sentence that says how to confirm the outcome.
func (s *signing) saveBatch(batch *safe.Batch, afterwards string) error {
	stored, err := s.storedBatch()
	if err == nil {
		err = s.mayWriteBatch(stored, batch)
	}
	if err != nil {
		return err
	}
	return s.writeBatch(stored, batch, afterwards)
}

const batchRemedy = "It is left as it is, since owners may be signing it: give another FILE, or remove it and reject it in the Safe"

// storedBatch returns the batch that the file has already, or nil if there is no file.
func (s *signing) storedBatch() (*safe.Batch, error) {
	path := s.c.String(safeBatchName)
	if _, err := os.Lstat(path); errors.Is(err, fs.ErrNotExist) {
		if _, err := os.Stat(filepath.Dir(path)); err != nil {
			return nil, fmt.Errorf("--safe-batch: %w", err)
		}
		return nil, nil
	}
	data, err := userfile.Read(s.c.Context, path, safe.MaxFileSize)
	if err != nil {
		return nil, fmt.Errorf("--safe-batch: %w", err)
	}
	stored, err := safe.Parse(data)
	if err != nil {
		return nil, fmt.Errorf("--safe-batch: %s exists, and %w. %s", path, err, batchRemedy)
	}
	return stored, nil
}

// mayWriteBatch fails if the file has other calls, and ends a dry run that has no file.
func (s *signing) mayWriteBatch(stored, batch *safe.Batch) error {
	switch {
	case stored != nil && !stored.SameCalls(batch):
		return fmt.Errorf("--safe-batch: %s has another batch (%.100q, for %s on chain %d), which was not checked. %s",
			s.c.String(safeBatchName), stored.Name, stored.Safe, stored.ChainID, batchRemedy)
	case stored == nil && s.c.Bool("dry-run"):
		fmt.Fprintln(s.text(), "Dry run: no file was written.")
		return errDryRun
	}
	return nil
}

func (s *signing) writeBatch(stored, batch *safe.Batch, afterwards string) error {
	path := s.c.String(safeBatchName)
	headline := fmt.Sprintf("%s already has these calls, and they pass the checks now. That does not show whether they were executed.", path)
	if stored == nil {
		headline = fmt.Sprintf("Wrote %s. Nothing was signed or sent.", path)
		if err := batch.WriteFile(path); err != nil {
			return fmt.Errorf("--safe-batch: %w", err)
		}
	}
	s.doc.Result = batchResult{File: path, Written: stored == nil, Calls: batch.Calls}
	_, err := fmt.Fprint(s.text(), term.Lines(fmt.Sprintf(`%s
Import it into the Transaction Builder of %s on %s (chain %d), and nowhere else. Execute it once.
The checks hold for now, and not for when it is executed: just before that, run this command again.
Afterwards, %s
`, headline, batch.Safe, s.network.Name, batch.ChainID, afterwards)))
	if err != nil {
		return err
	}
	return errBatched
}

// contractRows shows what is special to the plan of a contract.
func contractRows(calls []safe.Call) [][]string {
	rows := [][]string{{"gas", "paid by whoever has the contract make the calls"}}
	for _, call := range calls {
		text := "to " + call.To.Hex()
		if call.Value != nil && call.Value.Sign() > 0 {
			text += fmt.Sprintf(" with %s HYPE", hypercore.NewDecimal(call.Value, rules.EVMHYPEPlaces))
		}
		if len(call.Data) > 0 {
			text += ", data " + hexutil.Encode(call.Data)
		}
		rows = append(rows, []string{"call", text})
	}
	return rows
}
