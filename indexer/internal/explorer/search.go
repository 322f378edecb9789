package explorer

import (
	"database/sql"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/network"
)

var (
	decimalNumber = regexp.MustCompile(`^#?[0-9][0-9,_]*$`)
	hexNumber     = regexp.MustCompile(`^0x[0-9a-fA-F]{1,15}$`)
	separators    = strings.NewReplacer("#", "", ",", "", "_", "")
)

func (v *visit) search() error {
	text := strings.TrimSpace(v.request.URL.Query().Get("q"))
	v.page.Query = clip(text)
	if hash, ok := parseHash(text); ok {
		return v.searchHash(hash)
	}
	switch {
	case text == "":
		v.redirect = "/"
	case common.IsHexAddress(text):
		a, err := parseAddress("0x" + text[len(text)-2*common.AddressLength:])
		v.redirect = "/address/" + a.Hex()
		return err
	case decimalNumber.MatchString(text):
		v.redirect = "/block/" + separators.Replace(text)
	case hexNumber.MatchString(text): // as JSON-RPC gives it
		n, err := strconv.ParseInt(text, 0, 64)
		v.redirect = blockLink(n).Href
		return err
	default:
		return v.searchName(v.page.Query)
	}
	return nil
}

func (v *visit) searchHash(hash []byte) error {
	if found, err := v.findTxs(hash); err != nil || len(found) > 0 {
		v.redirect = "/tx/" + hexutil.Encode(hash)
		return err
	}
	if !v.lookups.Has(rows.Blocks, "hash") {
		return errBackfilling
	}
	var number int64
	err := v.q.QueryRowContext(v.ctx, `SELECT number FROM blocks WHERE hash = $1`, hash).Scan(&number)
	if errors.Is(err, sql.ErrNoRows) {
		return v.searchCore(hash, "block or transaction")
	}
	v.redirect = blockLink(number).Href
	return err
}

func (v *visit) searchName(text string) error {
	lower := strings.ToLower(text)
	similar := slices.DeleteFunc(slices.Clone(v.tokens.list), func(t hypercore.Token) bool {
		return !strings.Contains(strings.ToLower(t.Name), lower) && !strings.Contains(strings.ToLower(t.FullName), lower)
	})
	same := slices.DeleteFunc(slices.Clone(similar), func(t hypercore.Token) bool { return !strings.EqualFold(t.Name, text) })
	switch {
	case strings.EqualFold(text, whype):
		v.redirect = contractHref(network.WHYPEAddress)
	case len(same) == 1:
		v.redirect = tokenHref(same[0].Index)
	case len(similar) > 0:
		v.page.Title = "Tokens that match"
		v.showTokens(similar)
	case strings.HasPrefix(lower, "0x"):
		return badRequest("After 0x, an address has 40 hex digits and a hash has 64. This has %s.", plural(len([]rune(text))-2, "character"))
	case v.tokens.stored == 0:
		return notFound("No known token has this name. %s", noTokens)
	default:
		return notFound("No token has this name. Search takes a block's number, an address, a hash or the name of one of Core's tokens.")
	}
	return nil
}
