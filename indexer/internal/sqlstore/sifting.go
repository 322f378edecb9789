package sqlstore

import (
	"context"
	"database/sql"
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/scope"
	"github.com/hlevm/hlevm/indexer/internal/sieve"
	"github.com/hlevm/hlevm/network"
)

// This file decides whether a run scans by bloom, and keeps its sieve up to date.

const (
	// scanSetting is the indexer.Scan that the database goes on with.
	scanSetting = "scan"
	// newHeadersSetting is "passed" if the last run passes over the blocks that it follows.
	newHeadersSetting = "new_headers"
)

// sifting is a store's part in a scan by bloom. Only the pipeline's writer uses it.
type sifting struct {
	store *Store
	// bloom is set if the run scans by bloom while the layout allows, and required if it must.
	bloom, required bool
	newHeaders      bool
	// current is nil while every block is stored.
	current *projectSieve
}

// Sifting returns the store's part in a scan by bloom, for one run.
func (s *Store) Sifting() sieve.Store {
	s.sifting = sifting{store: s}
	return &s.sifting
}

// Choose implements sieve.Store.
func (s *sifting) Choose(ctx context.Context, choice sieve.Choice) error {
	if choice.Bloom && s.store.refetch {
		return errors.New("--refetch takes stored blocks again whole, and --scan bloom would pass over them: leave out --scan")
	}
	return s.store.writeBlocks(ctx, nil, func(c *commit) error {
		stored, err := setting(ctx, c.conn, scanSetting)
		if err != nil {
			return err
		}
		scan, refusal := indexer.Scan(stored), c.deriver.CheckSieve()
		switch {
		case choice.Bloom && refusal != nil:
			return refusal
		case choice.Bloom:
			scan = indexer.ScanBloom
		case choice.Blocks:
			scan = indexer.ScanBlocks
		case choice.NotNow:
		case scan == "" && c.deriver.PrefersSieve():
			// An index that has every header so far goes on so.
			if empty, err := isEmpty(ctx, c.conn); err != nil || !empty {
				return err
			}
			scan = indexer.ScanBloom
		case scan == indexer.ScanBloom && refusal != nil:
			c.log.Info("the index now keeps rows that no bloom shows, so this run verifies and stores every block")
		}
		s.bloom, s.required = scan == indexer.ScanBloom && refusal == nil && !c.refetch && !choice.NotNow, choice.Bloom
		if s.newHeaders = choice.NewHeaders; scan == "" {
			return nil
		}
		newHeaders := "stored"
		if s.bloom && !choice.NewHeaders {
			newHeaders = "passed"
		}
		if err := setSetting(ctx, c.conn, scanSetting, string(scan)); err != nil {
			return err
		}
		return setSetting(ctx, c.conn, newHeadersSetting, newHeaders)
	})
}

// PassesNewBlocks reports whether new blocks get no row unless they have something.
func PassesNewBlocks(ctx context.Context, q Querier) (bool, error) {
	value, err := setting(ctx, q, newHeadersSetting)
	return value == "passed", err
}

// Sieve implements sieve.Store.
func (s *sifting) Sieve(ctx context.Context, following bool) (*sieve.Sieve, error) {
	if !s.bloom || following && s.newHeaders {
		s.current = nil
		return nil, nil
	}
	err := s.store.writeBlocks(ctx, nil, func(c *commit) error {
		if fresh, err := s.current.isFresh(ctx, c); err != nil || fresh {
			return err
		}
		s.current = nil
		err := c.deriver.CheckSieve() // another writer may have changed the project
		if err == nil {
			s.current, err = newProjectSieve(ctx, c)
		} else if !s.required {
			return nil
		}
		return err
	})
	if err != nil || s.current == nil {
		return nil, err
	}
	return s.current.Sieve, nil
}

// Hash implements sieve.Store.
func (s *sifting) Hash(ctx context.Context, number uint64) (hash common.Hash, found bool, err error) {
	err = s.store.write(ctx, func(conn *sql.Conn) error {
		known, err := readChain(ctx, conn, indexer.Range{First: number, Last: number})
		hash, found = known.hashes[number]
		return err
	})
	return hash, found, err
}

// projectSieve is a sieve, with the children that it has been given.
type projectSieve struct {
	*sieve.Sieve
	rules
	clause *sieve.Clause

	mu sync.Mutex
	// known is nil if the sieve does not depend on the children. That is so without factories,
	// and once there are so many children that every bloom would seem to have one.
	known scope.Children
	// stored is how many children the database had when the sieve last had all of them.
	stored int64
}

func newProjectSieve(ctx context.Context, c *commit) (_ *projectSieve, err error) {
	p := &projectSieve{rules: c.rules}
	if p.Sieve, p.clause = c.deriver.Sieve(); !c.deriver.Scope.HasFactories() {
		return p, nil
	}
	if p.stored, err = countChildren(ctx, c.conn, c.deriver.Layout.Project); err != nil {
		return nil, err
	}
	if p.stored > scanChildren {
		p.dropAddresses()
		return p, nil
	}
	children, err := Collect(context.WithoutCancel(ctx), c.conn, func(result *sql.Rows, child *scope.Child) error {
		var contract string
		err := result.Scan(&child.Address, &contract)
		child.Contract = c.deriver.Scope.Position(contract)
		return err
	}, `SELECT address, contract FROM factory_children`)
	p.known, p.Learn = scope.Children{}, p.learn
	p.add(slices.DeleteFunc(children, func(child scope.Child) bool { return child.Contract < 0 }))
	return p, err
}

// isFresh reports whether the sieve is of the stored rules, and has all the stored children.
func (p *projectSieve) isFresh(ctx context.Context, c *commit) (bool, error) {
	if p == nil || p.revision != c.revision {
		return false, nil
	}
	if p.Learn == nil { // it has never depended on them
		return true, nil
	}
	children, err := countChildren(ctx, c.conn, c.deriver.Layout.Project)
	return children == p.stored, err
}

// learn takes a child to count in every block, so the order in which blocks come is no matter.
func (p *projectSieve) learn(prepared interface{ Size() int }) {
	r, ok := prepared.(record)
	if !ok || r.block == nil {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.known != nil {
		p.watch(p.deriver.Scope.Announce(p.known, math.MaxInt64, scope.Logs(r.block)))
	}
}

// add is learn for children that are stored.
func (p *projectSieve) add(children []scope.Child) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.known != nil {
		p.watch(slices.DeleteFunc(slices.Clone(children), func(child scope.Child) bool {
			child.Block = math.MaxInt64
			return !p.known.Add(child)
		}))
	}
}

func (p *projectSieve) watch(children []scope.Child) {
	switch {
	case len(children) == 0:
	case int64(len(p.known)) > scanChildren || slices.ContainsFunc(children, func(c scope.Child) bool { return c.Address == network.HYPESystemAddress }):
		p.dropAddresses()
	default:
		p.Widen(func() {
			for _, child := range children {
				p.deriver.Watch(p.clause.Addresses, child.Address)
			}
		})
	}
}

// dropAddresses has the sieve take any contract for a child, and go by the topics alone.
func (p *projectSieve) dropAddresses() {
	p.known = nil
	p.Widen(func() { p.clause.Addresses = nil })
	if p.deriver.Layout.Keeps(rows.BridgeTransfers) { // HYPE's need not log
		p.MatchAll()
	}
}
