package indexer

import (
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/decode"
)

// walletSenders is how many senders a run recovers only to see if Config.Contracts has a
// wallet. After that it looks only at transactions whose logs name one of them.
const walletSenders = 2000

const walletAdvice = "--address keeps only the transactions sent straight to it, and neither those that it sends nor its token transfers. " +
	"For all of a wallet's, list it as an [[account]] in a project file (hlevm init), and index into another --db"

// walletWatch looks for wallets among addresses that were given as contracts. An address
// that logs is a contract, and one that sends a transaction is a wallet.
type walletWatch struct {
	// open has the addresses that have done neither, with whether each has been paid.
	open      sync.Map
	left      atomic.Int64
	recovered atomic.Int64
}

func (w *walletWatch) start(addresses []common.Address) {
	for _, a := range addresses {
		// System addresses and precompiles are neither wallets nor contracts. They can be
		// told by one byte that repeats near their start.
		if isSystem := [6]byte(a[2:]) == [6]byte(slices.Repeat(a[2:3], 6)); isSystem {
			continue
		}
		if _, twice := w.open.LoadOrStore(a, false); !twice {
			w.left.Add(1)
		}
	}
}

// settle stops watching an address, and reports whether it was still watched.
func (w *walletWatch) settle(a common.Address) bool {
	_, was := w.open.LoadAndDelete(a)
	if was {
		w.left.Add(-1)
	}
	return was
}

// lookForWallets warns of each watched address that sends one of a verified block's transactions.
func (r *run) lookForWallets(b *block.Block) {
	w := &r.wallets
	if w.left.Load() == 0 {
		return
	}
	named := map[int]bool{}
	for at, log := range decode.Logs(b) {
		w.settle(log.Address)
		for _, topic := range log.Topics {
			address := common.BytesToAddress(topic[:])
			if _, open := w.open.Load(address); open {
				w.open.CompareAndSwap(address, false, true)
				named[at.Tx] = named[at.Tx] || !at.System
			}
		}
	}
	for i := 0; w.left.Load() > 0 && i < len(b.Txs); i++ {
		tx := &b.Txs[i]
		if to := tx.To(); to != nil && len(tx.Data()) == 0 {
			w.open.CompareAndSwap(*to, false, true)
		}
		if !named[i] && w.recovered.Add(1) > walletSenders {
			continue
		}
		if tx.RecoverSender(r.store.Network().ChainID) == nil && w.settle(tx.From) {
			r.log.Warn(fmt.Sprintf("%#x is a wallet and not a contract: %s", tx.From, walletAdvice))
		}
	}
}

// suspectWallets warns of each watched address that has been paid and has never logged.
func (r *run) suspectWallets() {
	for _, a := range r.config.Contracts {
		if paid, _ := r.wallets.open.Load(a); paid == true && r.wallets.settle(a) {
			r.log.Warn(fmt.Sprintf("%#x has logged nothing in these blocks, so it may be a wallet: %s", a, walletAdvice))
		}
	}
}
