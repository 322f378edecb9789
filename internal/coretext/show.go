package coretext

import (
	"context"
	"fmt"
	"reflect"
	"time"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/codec/abistruct"
	"github.com/hlevm/hlevm/network"
	"github.com/hlevm/hlevm/precompiles"
)

// Result returns a call's result, in human units unless raw.
func (n *Names) Result(ctx context.Context, call precompiles.Call) (abistruct.Node, error) {
	return n.show(ctx, n.subjectOf(reflect.ValueOf(call.Query)), reflect.ValueOf(call.Result))
}

// Learn looks up the token or market that an action names, for Action to show.
func (n *Names) Learn(ctx context.Context, a precompiles.Action) {
	v := reflect.ValueOf(a)
	for _, f := range abistruct.Fields(v.Type()) {
		// What cannot be found is shown as a number.
		switch field := v.Field(f.Index).Interface().(type) {
		case network.TokenIndex:
			_, _ = n.token(ctx, field)
		case hypercore.AssetID:
			_, _ = n.market(ctx, field)
		}
	}
}

// Action returns an action's fields in human units. It makes no request, so an
// amount of a token not met before stays in wei, and says so.
func (n *Names) Action(a precompiles.Action) abistruct.Node {
	v := reflect.ValueOf(a)
	token, known := n.tokens[n.subjectOf(v).token]
	return abistruct.Tree(v, func(field reflect.Value) (string, bool) {
		switch value := field.Interface().(type) {
		case network.TokenIndex:
			return token.Name, known
		case hypercore.AssetID:
			m, ok := n.markets[value]
			return m.Name, ok
		case hypercore.CoreWei:
			if _, isLending := a.(precompiles.BorrowLend); isLending && value == 0 {
				return "all", true
			}
			return coreAmount(value, token, known), true
		}
		return spellFixed(field)
	})
}

// KnownResult is Result without a request. A number whose decimals that would take says that it is raw.
func (n *Names) KnownResult(call precompiles.Call) abistruct.Node {
	token, known := n.tokens[n.subjectOf(reflect.ValueOf(call.Query)).token]
	return abistruct.Tree(reflect.ValueOf(call.Result), func(field reflect.Value) (string, bool) {
		switch value := field.Interface().(type) {
		case precompiles.Px, precompiles.Size:
			return fmt.Sprintf("%d raw", value), true
		case hypercore.CoreWei:
			return coreAmount(value, token, known), true
		}
		return spellFixed(field)
	})
}

func coreAmount(wei hypercore.CoreWei, token hypercore.Token, known bool) string {
	if !known {
		return fmt.Sprintf("%d wei", wei)
	}
	return token.CoreAmount(wei).String() + " " + token.Name
}

func (n *Names) show(ctx context.Context, s subject, v reflect.Value) (abistruct.Node, error) {
	if n.raw {
		return abistruct.Tree(v, nil), nil
	}
	var failed error
	spell := func(field reflect.Value) (text string, ok bool) {
		if failed != nil {
			return "", false
		}
		var m precompiles.Market
		var t hypercore.Token
		switch value := field.Interface().(type) {
		case precompiles.Px:
			m, failed = n.market(ctx, s.asset)
			return m.Price(value).String(), true
		case precompiles.Size:
			m, failed = n.market(ctx, s.asset)
			return m.Size(value).String(), true
		case hypercore.CoreWei:
			t, failed = n.token(ctx, s.token)
			return t.CoreAmount(value).String(), true
		}
		return spellFixed(field)
	}
	node := abistruct.Tree(v, spell)
	if failed != nil {
		return node, fmt.Errorf("finding the decimals (--raw needs none): %w", failed)
	}
	return node, nil
}

// spellFixed spells the units whose scale is the same everywhere.
func spellFixed(field reflect.Value) (string, bool) {
	switch value := field.Interface().(type) {
	case interface{ Decimal() hypercore.Decimal }:
		return value.Decimal().String(), true
	case precompiles.FeeRate:
		return value.Percent().String() + "%", true
	case precompiles.Millis:
		if value == 0 {
			return "none", true
		}
		return value.Time().Format(time.RFC3339Nano), true
	case precompiles.DexIndex:
		name, ok := map[precompiles.DexIndex]string{precompiles.SpotDex: "spot", precompiles.PerpsDex: "perps"}[value]
		return name, ok
	case precompiles.QuestionID:
		return "none", value == precompiles.NoQuestion
	case fmt.Stringer:
		return value.String(), true
	}
	return "", false
}
