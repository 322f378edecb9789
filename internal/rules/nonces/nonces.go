// Package nonces follows the nonces of system transactions. No header commits to those
// transactions, but each sender counts up by one, so a jump shows that some are missing.
package nonces

import (
	"cmp"
	"maps"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/network"
)

// Block is what counting needs of a block.
type Block struct {
	system []systemTx
	users  []userTx
	// unseen is set if it has user transactions that were not read.
	unseen bool
}

// WithUnseenUsers returns b as a block whose user transactions were not read.
func WithUnseenUsers(b Block) Block { return Block{system: b.system, unseen: true} }

// SystemTxs returns how many system transactions the block has.
func (b Block) SystemTxs() int { return len(b.system) }

// HasSystemTxs reports whether the block has a system transaction.
func (b Block) HasSystemTxs() bool { return len(b.system) > 0 }

type userTx struct {
	from  common.Address // zero if the store had no need to recover it
	nonce uint64
	// impersonated is set if a devnet took it without a key, as it can for a system address too.
	impersonated bool
}

type systemTx struct {
	sender sender
	to     common.Address
	nonce  uint64
	// mayRepeat is set without a receipt: a transaction that the EVM rejected leaves its nonce unused.
	mayRepeat bool
	// maySign is set if the sender may have a key, as a treasury may.
	maySign bool
}

// sender is whose nonce a transaction uses. If that is unknown, the contract that was
// called stands in for it.
type sender struct {
	address common.Address
	known   bool
}

// Of returns a block's nonces, with the senders that it has or links can tell.
func Of(net network.Network, b *block.Block, links *rules.Links) Block {
	out := Block{system: make([]systemTx, len(b.SystemTxs)), users: make([]userTx, len(b.Txs))}
	for i, tx := range b.SystemTxs {
		s := &out.system[i]
		*s = systemTx{sender: sender{tx.To, false}, to: tx.To, nonce: tx.Nonce, mayRepeat: tx.Receipt == nil}
		if from := links.Sender(&b.SystemTxs[i]); from != nil {
			s.sender, s.maySign = sender{*from, true}, !rules.SendsSystemTxs(net, *from)
		}
	}
	for i := range b.Txs {
		from, impersonated := b.Txs[i].Impersonated()
		out.users[i] = userTx{cmp.Or(from, b.Txs[i].From), b.Txs[i].Nonce(), impersonated}
	}
	return out
}

// Jump is a nonce that does not follow the sender's last one.
type Jump struct {
	Sender            common.Address
	AfterBlock, Block uint64
	Want, Got         uint64
}

type last struct {
	systemTx
	block uint64
	// signed counts the user transactions since then that may have taken the next nonces.
	signed uint64
}

func (l last) isFollowedBy(nonce uint64) bool {
	return nonce > l.nonce && nonce-l.nonce-1 <= l.signed || nonce == l.nonce && l.mayRepeat
}

// Tracker has each sender's last transaction in an unbroken run of blocks.
type Tracker map[sender]last

// Add takes the next block, and returns its jumps.
func (t Tracker) Add(number uint64, b Block) (jumps []Jump) {
	for _, tx := range b.system {
		// One sender can be known in some transactions and not in others. Its two counts
		// would each seem to jump, so the other one is dropped.
		if tx.sender.known {
			delete(t, sender{tx.to, false})
		} else {
			maps.DeleteFunc(t, func(s sender, l last) bool { return s.known && l.to == tx.to })
		}
		if l, ok := t[tx.sender]; ok && !l.isFollowedBy(tx.nonce) {
			jumps = append(jumps, Jump{tx.sender.address, l.block, number, l.nonce + l.signed + 1, tx.nonce})
		}
		t[tx.sender] = last{tx, number, 0}
	}
	if t.countSigned(b.users); b.unseen { // a sender with a key may have used any number of nonces
		maps.DeleteFunc(t, func(_ sender, l last) bool { return l.maySign })
	}
	return jumps
}

// countSigned notes the nonces that a sender with a key has used for transactions of its
// own. Recovering a sender is slow, so one that is not known counts if its nonce is the next.
func (t Tracker) countSigned(users []userTx) {
	if len(users) == 0 {
		return
	}
	impersonated := slices.ContainsFunc(users, func(tx userTx) bool { return tx.impersonated })
	for s, l := range t {
		if !l.maySign && !impersonated {
			continue
		}
		for _, tx := range users {
			if tx.nonce == l.nonce+l.signed+1 && (tx.from == s.address || l.maySign && tx.from == common.Address{}) {
				l.signed++
			}
		}
		t[s] = l
	}
}
