package main

import (
	"fmt"
	"math"
	"net"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/network"
)

// This file reads the kinds of flags and arguments that several commands have.

// hasFlag reports whether the command takes a flag.
func hasFlag(c *cli.Context, name string) bool {
	return slices.ContainsFunc(c.Command.Flags, func(f cli.Flag) bool { return f.Names()[0] == name })
}

// firstSet returns the first of some flags that is given, or "".
func firstSet(c *cli.Context, names ...string) string {
	if i := slices.IndexFunc(names, c.IsSet); i >= 0 {
		return names[i]
	}
	return ""
}

func flagNames(flags []cli.Flag) (names []string) {
	for _, f := range flags {
		names = append(names, f.Names()[0])
	}
	return names
}

// refuseWithout fails if one of some flags is given. The caller has found that what they need is missing.
func refuseWithout(c *cli.Context, needed string, names ...string) error {
	if name := firstSet(c, names...); name != "" {
		return usagef("--%s needs %s", name, needed)
	}
	return nil
}

// perMinute reads a flag that is a rate. It returns 0 if the flag is not given, and unlimited for a 0.
func perMinute(c *cli.Context, name string, unlimited int) int {
	if c.IsSet(name) && c.Uint(name) == 0 {
		return unlimited
	}
	return int(min(c.Uint(name), 1<<30))
}

// listFlag returns the values of a flag that is repeated or has commas.
func listFlag(c *cli.Context, name string) (values []string, err error) {
	for _, given := range c.StringSlice(name) {
		values = append(values, strings.FieldsFunc(given, func(r rune) bool { return r == ',' || r == ' ' })...)
	}
	if c.IsSet(name) && len(values) == 0 {
		return nil, usagef("--%s is empty", name)
	}
	return values, nil
}

// addressArg reads an address that the command line gives as what.
func addressArg(what, text string) (common.Address, error) {
	a, err := network.ParseAddress(text)
	if err != nil {
		return a, usagef("%s: %w", what, err)
	}
	return a, nil
}

// addressFlag returns nil if the flag is not given.
func addressFlag(c *cli.Context, flag string) (*common.Address, error) {
	if !c.IsSet(flag) {
		return nil, nil
	}
	address, err := addressArg("--"+flag, c.String(flag))
	return &address, err
}

func addressListFlag(c *cli.Context, name string) (addresses []common.Address, err error) {
	texts, err := listFlag(c, name)
	if err != nil {
		return nil, err
	}
	for _, text := range texts {
		address, err := addressArg("--"+name, text)
		if err != nil {
			return nil, err
		}
		addresses = append(addresses, address)
	}
	return addresses, nil
}

func parseHash(text string) (hash common.Hash, ok bool) {
	err := hash.UnmarshalText([]byte(strings.TrimSpace(text)))
	return hash, err == nil
}

// listenAddress returns a flag that names a host and a port.
func listenAddress(c *cli.Context, flag string) (string, error) {
	address := c.String(flag)
	if _, port, err := net.SplitHostPort(address); err != nil || port == "" {
		return "", usagef("--%s %q: want a host and a port, such as 127.0.0.1:9100", flag, address)
	}
	return address, nil
}

// parseBlockOrTime reads a block number, or else a day, minute or second and
// returns where that starts and ends. It is in UTC unless it names its zone.
func parseBlockOrTime(s string) (number uint64, start, end time.Time, err error) {
	if number, err = parseBlockNumber(s); err == nil {
		return number, start, end, nil
	}
	for layout, length := range map[string]time.Duration{time.DateOnly: 24 * time.Hour, "2006-01-02T15:04": time.Minute, "2006-01-02T15:04:05": time.Second} {
		for _, zone := range []string{"", "Z07:00"} {
			if start, err := time.Parse(layout+zone, strings.Replace(s, " ", "T", 1)); err == nil {
				return 0, start, start.Add(length), nil
			}
		}
	}
	return 0, start, end, fmt.Errorf("%q is not a block number such as 18_000_001, nor a date such as 2025-06-01 or 2025-06-01T12:30", shorten(s))
}

// parseBlockNumber reads decimal or 0x hex. A leading zero does not make it octal.
func parseBlockNumber(s string) (uint64, error) {
	digits, base := strings.ReplaceAll(s, "_", ""), 10
	if rest, ok := strings.CutPrefix(digits, "0x"); ok {
		digits, base = rest, 16
	}
	return strconv.ParseUint(digits, base, 63)
}

// parseSince reads a date, or an age in days or in the units of a Go duration.
func parseSince(text string, now time.Time) (time.Time, error) {
	if _, start, _, err := parseBlockOrTime(text); err == nil && !start.IsZero() {
		return start, nil
	}
	age, err := time.ParseDuration(text)
	if days, ok := strings.CutSuffix(text, "d"); ok && len(days) <= 5 && !strings.ContainsAny(days, "hms") {
		age, err = time.ParseDuration(days + "h")
		age *= 24
	}
	if err != nil || age <= 0 {
		return now, fmt.Errorf("%q is not a date such as 2025-06-01 or 2025-06-01T12:30, nor an age such as 90m, 24h or 7d", shorten(text))
	}
	return now.Add(-age), nil
}

// parseSize returns the bytes of a size such as 1.5GB, or 0 if it is none or is above a terabyte.
func parseSize(text string) int64 {
	for suffix, unit := range map[string]float64{"mb": 1e6, "gb": 1e9, "mib": 1 << 20, "gib": 1 << 30} {
		if digits, ok := strings.CutSuffix(strings.ToLower(text), suffix); ok {
			if n, err := strconv.ParseFloat(strings.TrimSpace(digits), 64); err == nil && n > 0 && n*unit <= 1e12 {
				return int64(math.Round(n * unit))
			}
		}
	}
	return 0
}

func namesFolder(path string) bool {
	info, err := os.Stat(path)
	return path != "" && os.IsPathSeparator(path[len(path)-1]) || err == nil && info.IsDir()
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}
