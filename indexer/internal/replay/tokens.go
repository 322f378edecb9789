package replay

import (
	"iter"
	"slices"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/lru"
	"github.com/ethereum/go-ethereum/crypto"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/rules"
)

// knownTokens is how many tokens' layouts are remembered, at about 200 bytes each.
const knownTokens = 10_000

// holding is an account's balance of an ERC-20.
type holding struct{ token, holder common.Address }

// movedHoldings gives those that a transaction's Transfer logs say have changed, with
// repeats. It tells of each whether it paid.
func movedHoldings(tx *block.Tx) iter.Seq2[holding, bool] {
	return func(yield func(holding, bool) bool) {
		for _, log := range tx.Receipt.Logs {
			if len(log.Topics) != 3 || log.Topics[0] != rules.TransferTopic || log.Topics[1] == log.Topics[2] ||
				len(common.TrimLeftZeroes(log.Data)) == 0 {
				continue
			}
			for i, party := range log.Topics[1:] {
				if party != (common.Hash{}) && !yield(holding{log.Address, common.Address(party[12:])}, i == 0) {
					return
				}
			}
		}
	}
}

// usualLayouts are the slots at which a Solidity token may declare its balances: the
// first 255, and the one in OpenZeppelin's upgradeable tokens, which ERC-7201 derives.
var usualLayouts = func() []layout {
	name := crypto.Keccak256Hash([]byte("openzeppelin.storage.ERC20")).Big()
	namespace := crypto.Keccak256Hash(common.BigToHash(name.Sub(name, common.Big1)).Bytes())
	namespace[common.HashLength-1] = 0
	layouts := []layout{layout(namespace)}
	for i := range byte(255) {
		layouts = append(layouts, layout{common.HashLength - 1: i})
	}
	return layouts
}()

// entry returns the slot of an address in a Solidity mapping.
func entry(mapping common.Hash, key common.Address) common.Hash {
	var preimage [2 * common.HashLength]byte
	copy(preimage[12:], key[:])
	copy(preimage[common.HashLength:], mapping[:])
	return crypto.Keccak256Hash(preimage[:])
}

// layout is the slot of a token's mapping of balances.
type layout common.Hash

func (l layout) balance(h holding) slot { return slot{h.token, entry(common.Hash(l), h.holder)} }

// allowance takes the allowances to be declared next, as in OpenZeppelin's tokens, Solmate's and WHYPE.
func (l layout) allowance(h holding, spender common.Address) slot {
	l[common.HashLength-1]++
	return slot{h.token, entry(entry(common.Hash(l), h.holder), spender)}
}

// tokenLayouts has each token's layout, or nil if that is not a usual one. It guides only
// the reading ahead, so a wrong entry costs no more than time.
type tokenLayouts struct {
	*lru.Cache[common.Address, *layout]
}

// learn finds the layouts of a block's new tokens among the slots that the block wrote.
func (t tokenLayouts) learn(b *block.Block, written map[slot]common.Hash) {
	var last common.Address
	for i := range b.Txs {
		for h := range movedHoldings(&b.Txs[i]) {
			if h.token != last && !t.Contains(h.token) {
				t.Add(h.token, findLayout(h, written))
			}
			last = h.token
		}
	}
}

func findLayout(h holding, written map[slot]common.Hash) *layout {
	i := slices.IndexFunc(usualLayouts, func(l layout) bool {
		_, ok := written[l.balance(h)]
		return ok
	})
	if i < 0 {
		return nil
	}
	return &usualLayouts[i]
}
