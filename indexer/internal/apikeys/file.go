package apikeys

import (
	"bytes"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/hlevm/hlevm/internal/codec/userfile"
)

const (
	maxFileBytes = 4 << 20
	hashPrefix   = "sha256:"
)

// The rates that are not a number of calls in a minute.
const (
	// serversRate stands for the rate that the server has for all keys.
	serversRate = 0
	unlimited   = -1
)

var (
	// plainKey has the characters that a bearer token may have.
	plainKey = regexp.MustCompile(`^[\w.~+/=-]{16,256}$`)
	rateText = regexp.MustCompile(`^(\d{1,9}|\d{1,3}(_\d{3}){1,2})$`)
)

// digest is a key's SHA-256. A slow hash would add nothing, since keys are random.
type digest [sha256.Size]byte

// parse returns each key's rate. No error quotes the text, any part of which may be a key.
func parse(text string) (map[digest]int, error) {
	rates, lines := map[digest]int{}, map[digest]int{}
	for i, line := range strings.Split(text, "\n") {
		line, _, _ = strings.Cut(line, "#")
		fields := strings.Fields(line)
		if len(fields) == 0 {
			continue
		}
		key, rate, err := parseLine(fields)
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", i+1, err)
		}
		if first, twice := lines[key]; twice {
			return nil, fmt.Errorf("line %d has the same key as line %d: remove one", i+1, first)
		}
		rates[key], lines[key] = rate, i+1
	}
	return rates, nil
}

func parseLine(fields []string) (key digest, rate int, err error) {
	switch digits, isHash := strings.CutPrefix(strings.ToLower(fields[0]), hashPrefix); {
	case isHash:
		sum, err := hex.DecodeString(digits)
		if err != nil || len(sum) != len(key) {
			return key, 0, errors.New("want 64 hex digits after sha256:, and then a space or the line's end")
		}
		key = digest(sum)
	case plainKey.MatchString(fields[0]):
		key = sha256.Sum256([]byte(fields[0]))
	default:
		return key, 0, errors.New("a line begins with sha256:HASH, or with a key of 16 to 256 letters, digits and _.~+/=-; put # before anything else")
	}
	if len(fields) == 1 {
		return key, serversRate, nil
	}
	if len(fields) > 2 || !rateText.MatchString(fields[1]) {
		return key, 0, errors.New("only the calls in a minute may follow the key, as a whole number such as 600; put # before a name")
	}
	if rate, err = strconv.Atoi(strings.ReplaceAll(fields[1], "_", "")); rate == 0 {
		rate = unlimited
	}
	return key, rate, err
}

// Add makes a key, and appends its hash to a file, which it creates if need be.
// Its rate is as Key.Rate returns it.
func Add(ctx context.Context, path, name string, rate int) (key string, err error) {
	if len(name) > 200 || strings.ContainsFunc(name, func(r rune) bool { return !unicode.IsPrint(r) }) {
		return "", errors.New("a key's name is one line of at most 200 bytes")
	}
	if rate < unlimited || rate > 999_999_999 {
		return "", errors.New("a key's rate is at most 999,999,999 calls in a minute")
	}
	line, err := lineStart(ctx, path)
	if err != nil {
		return "", err
	}
	key = "hlevm_" + strings.ToLower(rand.Text())
	line += fmt.Sprintf("%s%x", hashPrefix, sha256.Sum256([]byte(key)))
	if rate != serversRate {
		line += fmt.Sprint(" ", max(rate, 0))
	}
	if name != "" {
		line += " # " + name
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o600)
	if err != nil {
		return "", err
	}
	_, err = file.WriteString(line + "\n")
	if err := errors.Join(err, file.Sync(), file.Close()); err != nil {
		return "", err
	}
	return key, nil
}

// lineStart checks that a file is one of keys, and returns what must come before a new line of it.
func lineStart(ctx context.Context, path string) (string, error) {
	data, err := userfile.Read(ctx, path, maxFileBytes)
	switch {
	case errors.Is(err, fs.ErrNotExist) || err == nil && len(data) == 0:
		return "# On each line: a key's hash, and perhaps its calls in a minute. Delete a line to revoke its key.\n", nil
	case err != nil:
		return "", err
	case bytes.IndexByte(data, 0) >= 0:
		return "", fmt.Errorf("%s is not UTF-8 text, so nothing was added: save it as UTF-8, or name another file", path)
	}
	text, err := userfile.ReadText(ctx, path, maxFileBytes)
	if err == nil {
		_, err = parse(text)
	}
	if err != nil {
		return "", fmt.Errorf("nothing was added to %s: %w", path, err)
	}
	if strings.HasSuffix(text, "\n") {
		return "", nil
	}
	return "\n", nil
}
