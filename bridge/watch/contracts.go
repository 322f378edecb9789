package watch

import (
	"context"
	"errors"
	"fmt"
	"log/slog"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/abi"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/transport/endpoint"
)

const (
	maxContracts = 10_000 // that are remembered
	maxSymbol    = 64     // characters
	maxDecimals  = 77     // a uint256 has no more, and a Decimal with many more cannot be read back
)

// contractCache has what the contracts that are linked to no Core token say of themselves.
type contractCache struct {
	evm   *evm.Client
	log   *slog.Logger
	known map[common.Address]contractInfo
}

// contractInfo is what a contract says of itself. decimals is nil if it gives none that can be used.
type contractInfo struct {
	symbol   string
	decimals *uint8
}

// describe completes the events whose token is not one of Core's. It fails only if ctx
// ends: anyone can send a token that answers badly, and that must not stop the watcher.
func (c *contractCache) describe(ctx context.Context, records []record, tokens *knownTokens) error {
	if c.known == nil || len(c.known) > maxContracts {
		c.known = map[common.Address]contractInfo{}
	}
	var events []*Event
	var unknown []common.Address
	for _, r := range records {
		if e := r.event; e != nil && e.Token.Index == nil {
			events = append(events, e)
			if _, known := c.known[*e.Token.Contract]; !known {
				c.known[*e.Token.Contract], unknown = contractInfo{}, append(unknown, *e.Token.Contract)
			}
		}
	}
	unanswered := c.ask(ctx, unknown)
	for _, e := range events {
		said := c.known[*e.Token.Contract]
		e.Token.Name = said.symbol
		tokens.markLookAlike(e.Token)
		if e.Amount == nil && said.decimals != nil {
			e.Amount = new(hypercore.NewDecimal(e.EVM.Units.Big(), int(*said.decimals)))
		}
		if e.Crossing != nil && e.Crossing.Status == Arrived {
			e.Crossing.Arrived = e.Amount
		}
	}
	for _, contract := range unanswered {
		delete(c.known, contract)
	}
	return ctx.Err()
}

// ask reads what some contracts claim, and returns those that should be asked again.
func (c *contractCache) ask(ctx context.Context, contracts []common.Address) (unanswered []common.Address) {
	if len(contracts) == 0 {
		return nil
	}
	reads := c.evm.Batch()
	symbols, decimals := make([]evm.Result[string], len(contracts)), make([]evm.Result[uint8], len(contracts))
	for i, contract := range contracts {
		symbols[i], decimals[i] = view[string](reads, contract, "symbol"), view[uint8](reads, contract, "decimals")
	}
	failure := reads.Do(ctx)
	if failure != nil && ctx.Err() == nil {
		c.log.Warn(fmt.Sprintf("%v; some events may lack their token's symbol and decimals", failure))
	}
	for i, contract := range contracts {
		symbol, symbolErr := symbols[i].Get()
		places, placesErr := decimals[i].Get()
		said := contractInfo{symbol: fmt.Sprintf("%.*s", maxSymbol, symbol)}
		if placesErr == nil && places <= maxDecimals {
			said.decimals = &places
		}
		c.known[contract] = said
		if err := errors.Join(symbolErr, placesErr); err != nil && (failure != nil || endpoint.Passing(err)) {
			unanswered = append(unanswered, contract)
		}
	}
	return unanswered
}

func view[T string | uint8](reads *evm.Batch, contract common.Address, method string) evm.Result[T] {
	return evm.View(reads, contract, abi.ERC20().Methods[method].ID, func(output []byte) (value T, err error) {
		err = abi.ERC20().UnpackIntoInterface(&value, method, output)
		return value, err
	})
}
