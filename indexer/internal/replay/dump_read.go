package replay

import (
	"bytes"
	"cmp"
	"context"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"

	"github.com/ethereum/go-ethereum/common"
	gethmath "github.com/ethereum/go-ethereum/common/math"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/go-faster/jx"

	"github.com/hlevm/hlevm/internal/machine"
)

// maxValueSize bounds a dump's first line, and each value in the others. A line as a
// whole has no bound, since one contract's storage can run to gigabytes.
const maxValueSize = 1 << 20

// StartFromDump starts an empty state from a dump in JSON Lines, which may be
// compressed with zstd or gzip. hlevm's own dumps name their block. For another
// tool's, origin must, and otherwise it may be nil.
//
// Nothing proves a dump. A wrong one shows only when a later receipt depends on it.
func (s *State) StartFromDump(ctx context.Context, dump io.Reader, origin *Origin) error {
	return s.start(func(im *importer) (Origin, error) {
		text, done, err := plainText(dump)
		if err != nil {
			return Origin{}, fmt.Errorf("reading the dump: %w", err)
		}
		defer done()
		r := &dumpReader{
			importer: im, line: lineReader{ctx: ctx, text: text}, json: jx.Decode(nil, 4096), seen: map[common.Address]struct{}{},
			storage: spool{path: filepath.Join(s.dir, "import.tmp")},
		}
		defer r.storage.remove()
		header, err := r.readHeader()
		if err != nil {
			return Origin{}, err
		}
		at, err := header.origin(s.chain.network.Name, origin)
		if err != nil {
			return Origin{}, err
		}
		if err := r.readAccounts(header.Accounts); err != nil {
			return Origin{}, err
		}
		// Left for later, this work would slow each read of the first blocks.
		return at, s.db.Compact(ctx, []byte{0}, []byte{math.MaxUint8}, true)
	})
}

// origin returns the dump's block, from its header or else as given.
func (h dumpHeader) origin(networkName string, given *Origin) (Origin, error) {
	var o Origin
	switch {
	case h.Network != "" && h.Network != networkName:
		return o, fmt.Errorf("the dump is of the network %q, not of %s", h.Network, networkName)
	case h.Number == nil && given == nil:
		return o, errors.New("the dump does not say after which block it was taken: give that block's number, with --dump-block")
	case h.Number == nil:
		o = *given
	default:
		o = Origin{*h.Number, h.BlockHashes}
		if given != nil && (given.Number != o.Number || len(given.Hashes) > 0 && len(o.Hashes) > 0 && given.Hashes[0] != o.Hashes[0]) {
			return o, fmt.Errorf("the dump was taken after its own block %d, which is not the one given", o.Number)
		}
		if given != nil && len(given.Hashes) > len(o.Hashes) {
			o.Hashes = given.Hashes
		}
	}
	switch {
	case o.Number >= math.MaxInt64:
		return o, fmt.Errorf("the dump's block number %d is out of range", o.Number)
	case o.Number > 0 && (len(o.Hashes) == 0 || o.Hashes[0] == common.Hash{}):
		return o, fmt.Errorf("the hash of the dump's block %d is needed, to check that the next block follows it", o.Number)
	}
	o.Hashes = o.Hashes[:min(uint64(len(o.Hashes)), o.Number+1, machine.HashWindow)]
	return o, nil
}

// dumpReader imports a dump's lines.
type dumpReader struct {
	*importer
	line lineReader
	json *jx.Decoder
	seen map[common.Address]struct{}
	// storage holds a line's slots, since its address may come after them.
	storage spool
}

func (r *dumpReader) readHeader() (h dumpHeader, err error) {
	if err := r.line.next(); errors.Is(err, io.EOF) {
		return h, errors.New("the dump is empty")
	} else if err != nil {
		return h, fmt.Errorf("reading the dump: %w", err)
	}
	line, err := io.ReadAll(&r.line)
	if err != nil {
		return h, fmt.Errorf("reading the dump's first line: %w", err)
	}
	if json.Unmarshal(line, &h) != nil || h.Root == nil {
		return h, errors.New(`this is not a state dump, whose first line is like {"root":"0x00…"}`)
	}
	return h, nil
}

func (r *dumpReader) readAccounts(want *uint64) error {
	for r.err == nil {
		err := r.line.next()
		if err == io.EOF { //nolint:errorlint // any other is a file that was cut short
			break
		}
		if err == nil {
			err = r.readAccount()
		}
		if err != nil {
			return fmt.Errorf("line %d of the dump: %w", r.line.number, err)
		}
	}
	switch got := uint64(len(r.seen)); {
	case r.err != nil:
		return r.err
	case want != nil && got != *want:
		return fmt.Errorf("the dump has %d accounts, and its first line says %d: it was cut short or edited", got, *want)
	case got == 0:
		return errors.New("the dump has no accounts")
	}
	return nil
}

func (r *dumpReader) readAccount() error {
	var a Account
	var address *common.Address
	var namedCode common.Hash
	hasBalance := false
	r.json.Reset(&r.line)
	var fieldErr error // without the wrapping that jx adds
	err := r.json.ObjBytes(func(d *jx.Decoder, key []byte) (err error) {
		name := string(key)
		switch r.line.taken = 0; {
		case d.Next() == jx.Null:
			err = d.Null()
		case name == "address":
			address = new(common.Address)
			err = readAddress(d, address)
		case name == "balance":
			hasBalance, err = true, readNumber(d, 256, func(n []byte) { a.Balance.SetBytes(n) })
		case name == "nonce":
			err = readNumber(d, 64, func(n []byte) { a.Nonce = common.BytesToHash(n).Big().Uint64() })
		case name == "code":
			var code []byte
			code, err = readHex(d)
			a.CodeHash = r.code(code)
		case name == "codeHash":
			var text []byte
			if text, err = d.StrBytes(); err == nil {
				namedCode, err = parseWord(text)
			}
		case name == "storage":
			err = d.ObjBytes(r.readSlot)
		default:
			err = d.Skip()
		}
		if err != nil {
			fieldErr = fmt.Errorf("%.40q: %w", name, err)
		}
		return err
	})
	switch {
	case fieldErr != nil:
		return fieldErr
	case err != nil:
		return fmt.Errorf("it is not a whole JSON object: %w", err)
	case r.json.Next() != jx.Invalid || !errors.Is(r.json.Skip(), io.EOF):
		return errors.New("something follows the account")
	case address == nil || !hasBalance:
		return errors.New("an account needs an address and a balance")
	case namedCode != (common.Hash{}) && namedCode != cmp.Or(a.CodeHash, types.EmptyCodeHash):
		return fmt.Errorf("the account %#x lacks the code that its codeHash names: make the dump with each account's code", *address)
	}
	if _, twice := r.seen[*address]; twice {
		return fmt.Errorf("the account %#x is listed twice", *address)
	}
	r.seen[*address] = struct{}{}
	r.put(accountKey(*address), a.encode())
	return r.storage.drain(func(key, value common.Hash) {
		// To the EVM an empty account does not exist, and neither does its storage.
		if a != (Account{}) {
			r.put(slotKey(slot{*address, key}), encodeWord(value))
		}
	})
}

func (r *dumpReader) readSlot(d *jx.Decoder, name []byte) error {
	r.line.taken = 0
	key, err := parseWord(name)
	if err != nil {
		return err
	}
	text, err := d.StrBytes()
	if err != nil {
		return err
	}
	value, err := parseWord(text)
	if err != nil {
		return err
	}
	return r.storage.add(key, value)
}

// parseWord reads up to 64 hex digits, since some tools leave out leading zeros.
func parseWord(text []byte) (word common.Hash, err error) {
	digits := bytes.TrimPrefix(text, []byte("0x"))
	padded := [64]byte(bytes.Repeat([]byte{'0'}, 64))
	if len(digits) > 0 && len(digits) <= len(padded) {
		copy(padded[len(padded)-len(digits):], digits)
		if _, err := hex.Decode(word[:], padded[:]); err == nil {
			return word, nil
		}
	}
	return word, fmt.Errorf("%.80q is not a word in hex", text)
}

func readHex(d *jx.Decoder) ([]byte, error) {
	text, err := d.StrBytes()
	if err != nil {
		return nil, err
	}
	return hex.AppendDecode(nil, bytes.TrimPrefix(text, []byte("0x")))
}

func readAddress(d *jx.Decoder, address *common.Address) error {
	value, err := readHex(d)
	if err == nil && len(value) != common.AddressLength {
		err = fmt.Errorf("it has %d bytes, not %d", len(value), common.AddressLength)
	}
	address.SetBytes(value)
	return err
}

// readNumber reads a JSON number, or a string in hex or decimal, and gives it to set in big-endian.
func readNumber(d *jx.Decoder, bits int, set func([]byte)) (err error) {
	var text []byte
	if d.Next() == jx.String {
		text, err = d.StrBytes()
	} else {
		text, err = d.Num()
	}
	if err != nil {
		return err
	}
	if len(text) > 0 && len(text) <= 80 {
		if n, ok := gethmath.ParseBig256(string(text)); ok && n.Sign() >= 0 && n.BitLen() <= bits {
			set(n.Bytes())
			return nil
		}
	}
	return fmt.Errorf("%.80q is not a whole number of at most %d bits", text, bits)
}
