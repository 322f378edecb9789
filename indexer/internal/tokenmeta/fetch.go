// Package tokenmeta reads tokens' names, symbols and decimals from an RPC. It tells a
// contract that has none from an endpoint that did not say.
package tokenmeta

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/abi"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/internal/transport/endpoint"
	"github.com/hlevm/hlevm/internal/transport/fault"
	"github.com/hlevm/hlevm/network"
)

const (
	// callGas bounds a hostile contract's work, and its reply to about 700 KB.
	callGas = 1_000_000
	// mostFailures is how many failed requests in a row may each be their own token's fault.
	mostFailures = 5
)

// Token is a token to ask about.
type Token struct {
	Address common.Address
	// SeenBy is a block by which the token existed.
	SeenBy uint64
}

// Metadata is indexer.TokenMetadata.
type Metadata struct {
	Name, Symbol *string
	Decimals     *uint8
}

// Answer is a token's metadata, or why the endpoint did not tell it.
type Answer struct {
	Metadata
	Err error
}

// Fetcher asks about as many tokens in each request as the endpoint takes.
type Fetcher struct {
	client *evm.Client
	// most is the number of calls in a request. It halves when the endpoint refuses so many.
	most int
	// failures counts the tokens in a row whose own request has failed.
	failures int
}

// NewFetcher returns a Fetcher. It makes no request.
func NewFetcher(client *evm.Client) *Fetcher {
	return &Fetcher{client: client, most: network.RPCBatchCalls - 1} // the client adds eth_chainId at first
}

var functions = [...]string{"name", "symbol", "decimals"}

// Next answers for one or more of the first tokens. Its error is the endpoint's as a
// whole, after which asking about other tokens is no use.
func (f *Fetcher) Next(ctx context.Context, tokens []Token) ([]Answer, error) {
	for count := min(len(tokens), max((f.most-1)/len(functions), 1)); ; {
		answers, err := f.ask(ctx, tokens[:count])
		kind := fault.Of(err)
		switch {
		case err == nil:
			f.failures = 0
			return answers, nil
		case kind == fault.BatchTooLarge && f.most > 1:
			f.most /= 2
			count = min(count, max((f.most-1)/len(functions), 1))
		case isRefusal(kind) || kind == fault.Unreachable || ctx.Err() != nil:
			return nil, err
		case count > 1: // one of the tokens may be the cause
			count = 1
		default:
			_, down := f.client.BlockNumber(endpoint.Hurry(ctx))
			if f.failures++; down != nil || f.failures > mostFailures {
				f.failures = 0
				return nil, err
			}
			return []Answer{{Err: err}}, nil
		}
	}
}

// isRefusal reports whether an endpoint would fail in the same way for any token.
func isRefusal(kind fault.Kind) bool {
	return kind == fault.Unsupported || kind == fault.RateLimited || kind == fault.Exhausted || kind == fault.BatchTooLarge
}

func (f *Fetcher) ask(ctx context.Context, tokens []Token) ([]Answer, error) {
	ctx = endpoint.Hurry(ctx) // the caller tries again later, and a finished run should not wait for that
	batch, added := f.client.Batch(), 1
	height := batch.BlockNumber()
	var results []evm.Result[[]byte]
	for _, token := range tokens {
		for _, name := range functions {
			if added%f.most == 0 {
				if err := batch.Do(ctx); err != nil {
					return nil, err
				}
			}
			results = append(results, batch.Call(ethereum.CallMsg{To: &token.Address, Gas: callGas, Data: abi.ERC20().Methods[name].ID}))
			added++
		}
	}
	if err := batch.Do(ctx); err != nil {
		return nil, err
	}
	head, err := height.Get()
	if err != nil {
		return nil, err
	}
	var answers []Answer
	for own := range slices.Chunk(results, len(functions)) {
		answer := read(own, head, tokens[len(answers)].SeenBy)
		if isRefusal(fault.Of(answer.Err)) {
			return nil, answer.Err
		}
		answers = append(answers, answer)
	}
	return answers, nil
}

func read(results []evm.Result[[]byte], head, seenBy uint64) Answer {
	var returned [len(functions)][]byte
	for i, result := range results {
		data, err := result.Get()
		if err != nil && !errors.As(err, new(*evm.RevertError)) && !fault.Halted(err) {
			return Answer{Err: err}
		}
		returned[i] = data
	}
	m := Metadata{Name: readText(returned[0]), Symbol: readText(returned[1]), Decimals: readDecimals(returned[2])}
	// A node that is behind answers for a contract that is not there yet, or not set up.
	if head < seenBy && (m.Name == nil || m.Symbol == nil || m.Decimals == nil) {
		return Answer{Err: fmt.Errorf("the endpoint is at block %d, and the index at %d", head, seenBy)}
	}
	return Answer{Metadata: m}
}
