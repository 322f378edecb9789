package watch

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer/decode"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/internal/transport/endpoint"
	"github.com/hlevm/hlevm/internal/transport/retry"
	"github.com/hlevm/hlevm/network"
)

// clockDoubt is how far this machine's clock is allowed to be from the chain's.
const clockDoubt = time.Minute

var outageBackoff = retry.Backoff{First: time.Second, Max: 30 * time.Second}

// tokenList keeps Core's list of tokens.
type tokenList struct {
	core    *hypercore.Client
	current atomic.Pointer[knownTokens]

	asking sync.Mutex
	tried  time.Time // by recent, which only the reader of blocks calls
}

// askedAfter returns a list that was asked for no earlier than a time on this machine's clock.
func (l *tokenList) askedAfter(ctx context.Context, at time.Time) (*knownTokens, error) {
	l.asking.Lock()
	defer l.asking.Unlock()
	if known := l.current.Load(); known != nil && !known.asked.Before(at) {
		return known, nil
	}
	asked := time.Now()
	meta, err := l.core.SpotMeta(ctx)
	if err != nil {
		return nil, err
	}
	l.current.Store(newKnownTokens(l.core.Network(), meta, asked))
	return l.current.Load(), nil
}

// recent returns a list that is at most a minute old, or an older one if the API fails.
func (l *tokenList) recent(ctx context.Context) *knownTokens {
	if time.Since(l.tried) > time.Minute && time.Since(l.current.Load().asked) > time.Minute {
		l.tried = time.Now()
		_, _ = l.askedAfter(endpoint.Hurry(ctx), l.tried) // the readers of ledgers warn of an outage
	}
	return l.current.Load()
}

// awaitTokens returns a new list, however long the API takes to give one.
func (w *watcher) awaitTokens(ctx context.Context) (known *knownTokens, err error) {
	now := time.Now()
	err = retry.Do(ctx, func() error {
		known, err = w.tokens.askedAfter(ctx, now)
		return err
	}, func(err error, attempt int) (time.Duration, bool) {
		if attempt == 0 {
			w.Log.Warn(fmt.Sprintf("%v; the EVM's events wait for the token list", err))
		}
		return outageBackoff.Delay(attempt), true
	})
	return known, err
}

// knownTokens is one reply of the token list.
type knownTokens struct {
	meta  *hypercore.SpotMeta
	links *rules.Links
	hype  network.TokenIndex
	asked time.Time
	// byLook has the tokens whose names read alike. The first is taken for the original.
	byLook map[string][]hypercore.Token
}

func newKnownTokens(net network.Network, meta *hypercore.SpotMeta, asked time.Time) *knownTokens {
	k := &knownTokens{meta, rules.NewLinks(net, meta.Tokens), net.HYPE, asked, map[string][]hypercore.Token{}}
	for _, t := range k.links.Tokens() {
		looks := look(t.Name)
		at := len(k.byLook[looks])
		if t.Index == net.HYPE {
			at = 0
		}
		k.byLook[looks] = slices.Insert(k.byLook[looks], at, t)
	}
	return k
}

// isNewerThan reports whether the list surely has what was listed by a time on the chain's clock.
func (k *knownTokens) isNewerThan(at time.Time) bool { return k.asked.After(at.Add(clockDoubt)) }

// at returns the Core token that a contract is linked to. A nil contract stands for HYPE.
func (k *knownTokens) at(contract *common.Address) (hypercore.Token, bool) {
	if contract == nil {
		return k.links.Token(k.hype)
	}
	return k.links.TokenAt(*contract)
}

// describe returns one of Core's tokens as an event has it.
func (k *knownTokens) describe(t hypercore.Token) *Token {
	token := &Token{Name: t.Name, Index: new(t.Index)}
	if rules.HasContract(t) {
		token.Contract, token.Standard = new(t.Link.ERC20), decode.ERC20
	}
	k.markLookAlike(token)
	return token
}

// describeNamed is describe for a token that a ledger names.
func (k *knownTokens) describeNamed(named hypercore.LedgerToken) *Token {
	if named.Index != nil {
		if t, listed := k.links.Token(*named.Index); listed {
			if rules.HasContract(t) {
				if _, sole := k.links.TokenAt(t.Link.Contract); !sole {
					t.Link = nil // the contract would not tell it from the other token
				}
			}
			return k.describe(t)
		}
	}
	token := &Token{Name: named.Name}
	k.markLookAlike(token)
	return token
}

// whyUncertain says why a name in a ledger gives no index.
func (k *knownTokens) whyUncertain(name string) string {
	var named []network.TokenIndex
	for _, t := range k.byLook[look(name)] {
		if t.Name == name {
			named = append(named, t.Index)
		}
	}
	if len(named) == 0 {
		return "Core's list has no token of this name"
	}
	return fmt.Sprintf("Core's ledger gives only a name, which the tokens %v share: the account's balances show which of them moved", named)
}
