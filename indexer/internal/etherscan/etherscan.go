// Package etherscan answers in the dialect of Etherscan's API, which wallets and tax tools
// speak. docs/api.md describes it for its users.
//
// Rows and their coverage come from package api. The dialect has no place for a caveat, so
// an answer that the index cannot give in full is an error.
package etherscan

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/hlevm/hlevm/indexer/internal/api"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
)

// Has reports whether a path is the dialect's. Etherscan's second version has a path of its own.
func Has(path string) bool {
	path = strings.TrimSuffix(path, "/")
	return path == "/api" || path == "/v2/api"
}

// Service answers requests.
type Service struct {
	DB  *sqlstore.Database
	API *api.API
	// HasState and HasUpstream tell what answers the JSON-RPC calls about accounts.
	HasState, HasUpstream bool
	// MaxResult is the most bytes of a reply.
	MaxResult int
	// Log takes the errors whose causes clients are not told.
	Log *slog.Logger
}

// RPC returns the server's reply to a JSON-RPC call.
type RPC func(ctx context.Context, call []byte) []byte

// request is the work on one answer.
type request struct {
	*Service
	*parameters
	rpc RPC
}

type action func(*request, context.Context) ([]byte, error)

var modules = map[string]map[string]action{
	"account": {
		"balance":        (*request).balance,
		"balancemulti":   (*request).balances,
		"tokenbalance":   (*request).tokenBalance,
		"txlist":         (*request).transactions,
		"txlistinternal": (*request).internalTransfers,
		"tokentx":        tokenTransfers(erc20),
		"tokennfttx":     tokenTransfers(erc721),
		"token1155tx":    tokenTransfers(erc1155),
	},
	"block": {"getblocknobytime": (*request).blockByTime},
	"logs":  {"getLogs": (*request).logs},
	"proxy": proxyActions(),
}

// Answer returns the reply to a URL's parameters, and a word for the server's metrics.
// Like Etherscan's, it is sent with the status 200 even if it is an error.
func (s *Service) Answer(ctx context.Context, rawQuery string, rpc RPC) (reply []byte, outcome string) {
	reply, err := s.answer(ctx, rawQuery, rpc)
	if err == nil {
		return reply, "ok"
	}
	if r, ok := errors.AsType[*refusal](err); ok {
		return Refusal(r.message), r.outcome
	}
	if missing, ok := errors.AsType[api.NoTableError](err); ok {
		return Refusal("Error! " + missing.Error()), "not_indexed"
	}
	if errors.Is(err, context.DeadlineExceeded) || ctx.Err() != nil {
		return Refusal("Query Timeout occurred (the server's --timeout). Please select a smaller result dataset"), "timeout"
	}
	// The cause may name a path or a host, which clients must not see.
	s.Log.Error("the Etherscan API: " + err.Error())
	return Refusal("Error! The index could not be read; the server's log says why"), "internal"
}

func (s *Service) answer(ctx context.Context, rawQuery string, rpc RPC) ([]byte, error) {
	p, err := parse(rawQuery)
	if err != nil {
		return nil, err
	}
	if id, ours := p.text("chainid"), strconv.FormatUint(s.DB.Network.ChainID, 10); id != "" && id != ours {
		return nil, &refusal{"invalid", "Missing or unsupported chainid parameter: this index is of chain " + ours}
	}
	actions, err := choose(modules, p.text("module"), "Module")
	if err != nil {
		return nil, err
	}
	act, err := choose(actions, p.text("action"), "Action")
	if err != nil {
		return nil, err
	}
	return act(&request{s, p, rpc}, ctx)
}

func choose[T any](among map[string]T, name, kind string) (none T, _ error) {
	for known, value := range among {
		if strings.EqualFold(known, name) {
			return value, nil
		}
	}
	return none, invalid("Missing Or invalid %s name: this server has %s", kind, strings.Join(slices.Sorted(maps.Keys(among)), ", "))
}

// refusal is an error that a client is told. Where Etherscan has the same error, the message
// begins with its words, since clients look for those. No message quotes the client's text.
type refusal struct{ outcome, message string }

func (r *refusal) Error() string { return r.message }

func invalid(format string, args ...any) error {
	return &refusal{"invalid", "Error! " + fmt.Sprintf(format, args...)}
}

func incomplete(format string, args ...any) error {
	return &refusal{"not_indexed", "Error! The index cannot answer in full: " + fmt.Sprintf(format, args...)}
}

func tooLarge(format string, args ...any) error {
	return &refusal{"too_large", "Error! " + fmt.Sprintf(format, args...)}
}

type envelope[T any] struct {
	Status  string `json:"status"`
	Message string `json:"message"`
	Result  T      `json:"result"`
}

// Refusal returns an error in the dialect's form.
func Refusal(message string) []byte {
	reply, _ := json.Marshal(envelope[string]{"0", "NOTOK", message}) // strings always encode
	return reply
}

func found[T any](result T) ([]byte, error) { return json.Marshal(envelope[T]{"1", "OK", result}) }

const noTransactions = "No transactions found"

// listed gives an empty list the status 0 and a message of its own, as Etherscan does.
func listed[T any](list []T, none string) ([]byte, error) {
	if len(list) == 0 {
		return json.Marshal(envelope[[]T]{"0", none, []T{}})
	}
	return found(list)
}

// read runs work on one moment of an index that has blocks.
func read[T any](ctx context.Context, r *request, work func(context.Context, api.View) (T, error)) (result T, _ error) {
	err := r.API.Read(ctx, func(ctx context.Context, v api.View) (err error) {
		if v.Head() == 0 {
			return incomplete("it has no blocks yet, which hlevm index adds")
		}
		result, err = work(ctx, v)
		return err
	})
	return result, err
}
