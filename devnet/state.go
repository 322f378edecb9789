package devnet

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/devnet/internal/node"
	"github.com/hlevm/hlevm/devnet/internal/upstream"
)

// openNode makes a new node, or resumes the one in state, which may be nil.
func openNode(ctx context.Context, o Options, state *node.State, accounts []common.Address, log *slog.Logger) (n *node.Node, err error) {
	forks, resumes, archive := o.Fork != Fork{}, state != nil && !state.IsNew(), o.Archive
	if resumes {
		err = state.Explain(checkResumedFork(state, o.Fork))
	} else {
		err = checkArchive(archive)
	}
	if state != nil {
		archive = "" // Keep writes it, once the chain is in the file
	}
	switch {
	case err != nil:
	case forks && resumes:
		n, err = forkNode(ctx, o.Fork, log, func(u *upstream.Upstream) (*node.Node, error) { return state.Resume(u, log) })
	case forks:
		n, err = forkNode(ctx, o.Fork, log, func(u *upstream.Upstream) (*node.Node, error) { return node.Fork(u, accounts, archive, log) })
	case resumes:
		n, err = state.Resume(nil, log)
	default:
		n, err = node.New(accounts, archive, log)
	}
	if err != nil || state == nil {
		return n, err
	}
	if err = n.Keep(state, o.Archive); err != nil && forks {
		n.Upstream().Close()
	}
	return n, err
}

func checkResumedFork(state *node.State, f Fork) error {
	switch block, forked := state.ForkBlock(); {
	case forked && f == Fork{}:
		return fmt.Errorf("it is a fork from block %d, and does not hold the upstream's URL: name the network to fork again", block)
	case !forked && f != Fork{}:
		return errors.New("its chain is not a fork: leave out the fork, or name a new file")
	case f.Block != 0 && f.Block != block:
		return fmt.Errorf("it is a fork from block %d, not %d: leave out the block, or name a new file", block, f.Block)
	}
	return nil
}

// Resumed reports whether the devnet went on from a chain in Options.State.
func (d *Devnet) Resumed() bool { return d.state != nil && !d.state.IsNew() }

// checkArchive refuses a folder that is not empty, so that blocks of two chains never mix.
func checkArchive(dir string) error {
	if dir == "" {
		return nil
	}
	entries, err := os.ReadDir(dir)
	switch {
	case len(entries) > 0:
		return fmt.Errorf("the archive folder %s is not empty, and each devnet starts a new chain: name an empty or new folder", dir)
	case err != nil && !errors.Is(err, os.ErrNotExist):
		return fmt.Errorf("the archive folder: %w", err)
	}
	return nil
}
