package sqlite

import (
	"errors"
	"fmt"
	"math/big"

	"github.com/ethereum/go-ethereum/common"
	"github.com/mattn/go-sqlite3"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/precompiles"
)

// SQLite's own arithmetic turns an amount over 64 bits into a float. These
// functions take amounts as text or integers, and return exact text. NULL gives
// NULL. The driver passes SQL values as any.
func registerFunctions(conn *sqlite3.SQLiteConn) error {
	return errors.Join(
		conn.RegisterAggregator("sum256", aggregator(func(total, n *big.Int) { total.Add(total, n) }), true),
		conn.RegisterAggregator("min256", aggregator(keepIf(1)), true),
		conn.RegisterAggregator("max256", aggregator(keepIf(-1)), true),
		conn.RegisterFunc("add256", operator((*big.Int).Add), true),
		conn.RegisterFunc("sub256", operator((*big.Int).Sub), true),
		conn.RegisterFunc("mul256", operator((*big.Int).Mul), true),
		conn.RegisterFunc("div256", operator(quotient), true),
		conn.RegisterFunc("sort256", sortKey, true),
		conn.RegisterFunc("units", units, true),
		conn.RegisterFunc("decode_precompile", decodePrecompile, true),
	)
}

// amount reads an SQL value, and returns nil for NULL.
func amount(value any) (*big.Int, error) {
	switch v := value.(type) {
	case int64:
		return big.NewInt(v), nil
	case string:
		if n, ok := new(big.Int).SetString(v, 10); ok {
			return n, nil
		}
	case []byte: // a word of a log's data or topics
		if v == nil {
			return nil, nil
		}
		return new(big.Int).SetBytes(v), nil
	case float64:
		return nil, fmt.Errorf("%v is a float, and so not exact: write a large amount in quotes", v)
	}
	return nil, fmt.Errorf("%.80q is not an integer", value)
}

type aggregate struct {
	result *big.Int
	step   func(result, n *big.Int)
}

func aggregator(step func(result, n *big.Int)) func() *aggregate {
	return func() *aggregate { return &aggregate{step: step} }
}

// Step is called by the driver for each row.
func (a *aggregate) Step(value any) error {
	switch n, err := amount(value); {
	case n == nil:
		return err
	case a.result == nil:
		a.result = n
	default:
		a.step(a.result, n)
	}
	return nil
}

// Done is called by the driver for the result.
func (a *aggregate) Done() any { return text(a.result) }

func text(n *big.Int) any {
	if n == nil {
		return nil
	}
	return n.String()
}

func keepIf(order int) func(result, n *big.Int) {
	return func(result, n *big.Int) {
		if result.Cmp(n) == order {
			result.Set(n)
		}
	}
}

func operator(apply func(result, a, b *big.Int) *big.Int) func(a, b any) (any, error) {
	return func(a, b any) (any, error) {
		x, errX := amount(a)
		y, errY := amount(b)
		if x == nil || y == nil {
			return nil, errors.Join(errX, errY)
		}
		return text(apply(x, x, y)), nil
	}
}

// quotient rounds towards zero, and like SQLite gives NULL for a division by zero.
func quotient(result, a, b *big.Int) *big.Int {
	if b.Sign() == 0 {
		return nil
	}
	return result.Quo(a, b)
}

// sortOffset lifts every amount, and any sum or product of amounts, above zero.
var sortOffset = new(big.Int).Lsh(common.Big1, 8*72-1)

// sortKey returns bytes that compare as the amounts do.
func sortKey(value any) (any, error) {
	n, err := amount(value)
	if n == nil {
		return nil, err
	}
	if n.CmpAbs(sortOffset) >= 0 {
		return nil, errors.New("the number is too large to sort")
	}
	return n.Add(n, sortOffset).FillBytes(make([]byte, 72)), nil
}

// units spells an amount of wei as a number of tokens.
func units(value, decimals any) (any, error) {
	n, errN := amount(value)
	places, errPlaces := amount(decimals)
	if n == nil || places == nil {
		return nil, errors.Join(errN, errPlaces)
	}
	if places.Sign() < 0 || places.BitLen() > 8 {
		return nil, fmt.Errorf("%s is not a number of decimals", places)
	}
	return hypercore.NewDecimal(n, int(places.Int64())).String(), nil
}

// decodePrecompile returns a row of precompile_reads as JSON, or NULL if it is
// not a call of a known precompile.
func decodePrecompile(address, input []byte, output any) any {
	bytes, _ := output.([]byte)
	call, err := precompiles.DecodeCall(common.BytesToAddress(address), input, bytes)
	if err != nil {
		return nil
	}
	decoded, err := call.MarshalJSON()
	if err != nil {
		return nil
	}
	return string(decoded)
}
