package explorer

import (
	"cmp"
	"fmt"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"

	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/network"
)

const (
	hypeDecimals = 18
	gweiDecimals = 9
	rawUnits     = "raw units"
)

func plain(text string) span        { return span{Text: text} }
func muted(text string) span        { return span{Text: text, Class: "muted"} }
func code(text string) span         { return span{Text: text, Class: "code"} }
func badge(tone, text string) span  { return span{Text: text, Class: "badge " + tone} }
func count[T int | int64](n T) span { return plain(term.Count(n)) }

func plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return term.Count(n) + " " + noun
}

func inferredBadge() span {
	return span{Text: "inferred", Class: "badge warn", Title: "Read from calldata: the source had no receipt to show that it succeeded"}
}

func utc(seconds int64) time.Time { return time.Unix(seconds, 0).UTC() }

func when(seconds int64) span {
	return span{Text: utc(seconds).Format(time.DateTime), Class: "muted nowrap time"}
}

func fullTime(seconds int64) string { return utc(seconds).Format(time.DateTime) + " UTC" }

func blockLink(number int64) span {
	return span{Text: term.Count(number), Href: fmt.Sprintf("/block/%d", number)}
}

func shorten(hex string) string {
	if len(hex) <= 16 {
		return hex
	}
	return hex[:8] + "…" + hex[len(hex)-4:]
}

// shortHex shows the ends of a hash or an address, and all of it as a tooltip. href may be empty.
func shortHex(hex, href string) span {
	return span{Text: shorten(hex), Href: href, Title: hex, Class: "code nowrap"}
}

func fullHex(data []byte) span { return span{Text: hexutil.Encode(data), Class: "code whole"} }

// clippedHex shows the first bytes of a value whose length is size.
func clippedHex(data []byte, size int) cell {
	c := cell{{Text: hexutil.Encode(data), Class: "code data"}}
	if len(data) < size {
		c = append(c, muted(fmt.Sprintf("the first %s of %s bytes", term.Count(len(data)), term.Count(size))))
	}
	return c
}

// briefHex is clippedHex with at most maxText bytes.
func briefHex(data []byte, size int) cell { return clippedHex(data[:min(len(data), maxText)], size) }

// label returns the name of an address that the protocol fixes or that belongs to a
// Core token.
func (v *visit) label(a common.Address) string {
	index, isSystem := v.net.SystemToken(a)
	switch token, isToken := v.tokens.TokenAt(a); {
	case isSystem && v.net.SystemAddress(index) == a:
		return v.tokens.name(index) + " system address"
	case a == network.CoreWriterAddress:
		return "CoreWriter"
	case a == network.WHYPEAddress:
		return "WHYPE contract"
	case a == common.Address{}:
		return "Zero address"
	case a == v.net.USDCTreasury:
		return "USDC treasury"
	case isToken && token.Link.ERC20 == a:
		return token.Name + " contract"
	case isToken:
		return token.Name + " deposit wallet"
	}
	return cmp.Or(precompileNames[a], v.abis.names[a])
}

// address shows an address as a hyperlink, by its name or shortened.
func (v *visit) address(raw []byte) span {
	if raw == nil {
		return muted("unknown")
	}
	a := common.BytesToAddress(raw)
	hex := a.Hex()
	s := span{Text: v.label(a), Href: "/address/" + hex, Title: hex, Class: "label"}
	if s.Text == "" {
		s.Text, s.Class = shorten(hex), "code nowrap"
	}
	if s.Href == v.request.URL.Path {
		s.Href = ""
	}
	return s
}

// fullAddress shows a whole address as a hyperlink, with its name beside it.
func (v *visit) fullAddress(raw []byte) cell {
	s := v.address(raw)
	if raw == nil {
		return cell{s}
	}
	c := cell{{Text: s.Title, Href: s.Href, Class: "code"}}
	if name := v.label(common.BytesToAddress(raw)); name != "" {
		c = append(c, badge("", name))
	}
	return c
}
