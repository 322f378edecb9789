package watch

import (
	"context"
	"fmt"
	"time"

	"github.com/hlevm/hlevm/hypercore"
)

// start tests the endpoints, and gives each new account its place in the cursor.
func (w *watcher) start(ctx context.Context, file *cursorFile) error {
	if _, err := w.tokens.askedAfter(ctx, time.Now()); err != nil {
		return err
	}
	if err := w.checkReverts(ctx, file); err != nil {
		return err
	}
	// Core's time is read before the head, so a deposit in a later block has a later credit.
	now, err := w.Core.Time(ctx)
	if err != nil {
		return err
	}
	reads := w.evm.Batch()
	latest := reads.LatestBlock()
	_ = reads.Do(ctx) // a failure is in the result
	head, err := latest.Get()
	if err != nil {
		return err
	}
	if w.Since.After(now.Add(clockDoubt)) {
		return fmt.Errorf("cannot start at %s, since Core's clock shows only %s", stamp(w.Since), stamp(now))
	}
	for _, p := range file.Accounts {
		if latest := now.Add(time.Hour); p.Ledger.Time > latest.UnixMilli() || p.Block.Time > latest.Unix() {
			return fmt.Errorf("cursor %s: the place of %s is ahead of Core's clock, %s, so events would be missed: check the API, or use a new cursor", w.Cursor, p.Address, stamp(now))
		}
	}
	w.noBlocks = head.Number == 0

	fresh := place{Ledger: hypercore.LedgerCursor{Time: now.UnixMilli()}, Block: blockPlace{head.Number, head.Hash, head.Time.Unix()}}
	stopped := file.newestBlock()
	if stopped.Number > head.Number+lagBlocks {
		w.Log.Warn(fmt.Sprintf("the cursor is at block %d and the RPC only at %d, so the EVM's events wait for it; if this is a new devnet, use a new cursor", stopped.Number, head.Number))
	}
	since := w.Since.Unix()
	if w.Since.IsZero() {
		since = stopped.Time
	}
	if !w.Since.IsZero() || since != 0 {
		since = max(since, 1)
		fresh.Ledger.Time = since * 1000
		if since <= head.Time.Unix() && !w.noBlocks {
			fresh.Block = blockPlace{Time: since}
		}
	}
	w.enrol(file, fresh, head.Time)
	return file.save()
}

// lagBlocks is how far an RPC may be behind the cursor before that is worth a warning.
const lagBlocks = 5

// enrol adds the accounts that the cursor lacks, and says where the run starts.
func (w *watcher) enrol(file *cursorFile, fresh place, head time.Time) {
	places := file.byAddress()
	added, oldest := 0, head.Unix()
	for _, account := range w.Accounts {
		p, known := places[account]
		if !known {
			p, added = new(fresh), added+1
			p.Address = account
			file.Accounts = append(file.Accounts, p)
		}
		oldest = min(oldest, p.Block.Time)
	}
	if added > 0 && len(places) > 0 {
		w.Log.Info(fmt.Sprintf("%d of the accounts are new to the cursor, and start at %s", added, stamp(time.UnixMilli(fresh.Ledger.Time))))
	}
	if added < len(w.Accounts) && !w.Since.IsZero() {
		w.Log.Info("the accounts that the cursor has go on where they stopped, and not at the time given")
	}
	if paused := len(file.Accounts) - len(w.Accounts); paused > 0 {
		w.Log.Warn(fmt.Sprintf("%d of the cursor's accounts are not watched now; they keep their places, and go on from there when they are", paused))
	}
	if behind := time.Duration(head.Unix()-oldest) * time.Second; behind > time.Minute {
		w.Log.Info(fmt.Sprintf("catching up on %s of blocks; crossings and the EVM's events come as their blocks are read", behind))
	}
}

func stamp(t time.Time) string { return t.UTC().Format(time.RFC3339) }
