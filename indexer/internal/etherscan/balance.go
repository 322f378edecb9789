package etherscan

import (
	"cmp"
	"context"
	"errors"
	"math/big"
	"slices"
	"strings"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"

	"github.com/hlevm/hlevm/abi"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/api"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/internal/machine"
	"github.com/hlevm/hlevm/network"
)

const (
	// maxAccounts is the most addresses of balancemulti, as on Etherscan.
	maxAccounts = 20
	// maxSummed is the most transactions, and the most internal transfers, that are summed for a balance.
	maxSummed = 50_000

	needsState = "start the server with --state, or for the latest block with --upstream"
)

// asksUpstream is false for a past block, since the official RPC answers for its head whichever block is named.
func (r *request) asksUpstream(block uint64) bool { return r.HasUpstream && block == latest }

func tagOf(block uint64) []byte {
	if block == latest {
		return encode("latest")
	}
	return encode(hexutil.Uint64(block))
}

func (r *request) balance(ctx context.Context) ([]byte, error) {
	r.need("address")
	address, block := r.address("address"), r.block("tag", latest)
	if r.err != nil {
		return nil, r.err
	}
	wei, err := r.hypeOf(ctx, common.Address(address), block)
	if err != nil {
		return nil, err
	}
	return found(wei.String())
}

func (r *request) balances(ctx context.Context) ([]byte, error) {
	type entry struct {
		Account hexutil.Bytes `json:"account"`
		Balance string        `json:"balance"`
	}
	r.need("address")
	if strings.Count(r.text("address"), ",") >= maxAccounts {
		return nil, invalid("Maximum of %d addresses per request", maxAccounts)
	}
	var entries []entry
	for text := range strings.SplitSeq(r.text("address"), ",") {
		entries = append(entries, entry{Account: r.decode("address", text, common.AddressLength)})
	}
	block := r.block("tag", latest)
	if r.err != nil {
		return nil, r.err
	}
	for i, e := range entries {
		wei, err := r.hypeOf(ctx, common.Address(e.Account), block)
		if err != nil {
			return nil, err
		}
		entries[i].Balance = wei.String()
	}
	return found(entries)
}

func (r *request) hypeOf(ctx context.Context, address common.Address, block uint64) (*big.Int, error) {
	switch {
	case r.HasState || r.asksUpstream(block):
		wei, err := ask[hexutil.Big](ctx, r, "eth_getBalance", encode(address), tagOf(block))
		return wei.ToInt(), err
	case r.DB.Network.Name != network.Mainnet().Name:
		return nil, incomplete("it does not know what an account had at this chain's genesis: %s", needsState)
	case address == common.Address{}:
		return nil, incomplete("the zero address gets the tips, which are in no list: %s", needsState)
	}
	wei, err := read(ctx, r, func(ctx context.Context, v api.View) (*big.Int, error) { return r.sumHYPE(ctx, v, address, block) })
	return wei, orState(err)
}

// orState adds to a refusal that a state or an upstream could answer instead.
func orState(err error) error {
	if missing, ok := errors.AsType[api.NoTableError](err); ok {
		err = incomplete("%s", missing)
	}
	if r, ok := errors.AsType[*refusal](err); ok {
		return &refusal{r.outcome, r.message + ". Or " + needsState}
	}
	return err
}

// sumHYPE adds an account's whole history to what it had at mainnet's genesis.
func (r *request) sumHYPE(ctx context.Context, v api.View, address common.Address, block uint64) (*big.Int, error) {
	if block != latest && block > v.Head() {
		return nil, incomplete("it ends at block %d: wait for hlevm index --follow", v.Head())
	}
	sum := new(big.Int)
	if address == network.HYPESystemAddress {
		_, supply := machine.MainnetGenesis()
		sum = supply.ToBig()
	}
	l, txs := &listing{request: r, blocks: indexer.Range{First: 1, Last: min(block, v.Head())}}, transactionsOf(address[:])
	// Blocks with traces have their system receipts, so a transaction without a status was rejected.
	for _, s := range []source{{table: rows.InternalTransfers, matches: []api.Match{ofParty(address[:])}}, txs} {
		if err := cmp.Or(v.Has(s.table), l.check(ctx, v, s, l.blocks)); err != nil || block == 0 {
			return sum, err
		}
		count := 0
		err := v.Walk(ctx, l.selection(s.table, l.blocks, s.matches), 64, func(row api.Row, admitted bool) bool {
			if count++; admitted {
				sum.Add(sum, gainOf(address, row))
			}
			return count <= maxSummed
		})
		if err != nil {
			return nil, err
		}
		if count > maxSummed {
			return nil, tooLarge("This balance would be the sum of more than %s rows", term.Count(maxSummed))
		}
	}
	return sum, nil
}

// gainOf returns the wei that a transaction or an internal transfer brought an account.
func gainOf(address common.Address, r api.Row) *big.Int {
	has := func(column string) bool { return slices.Equal(r.Get(column).Bytes, address[:]) }
	gain, value, isTx := new(big.Int), amountOf(r.Get("value")), r.Table() == rows.Transactions
	if isTx && has("from_address") {
		gain.Mul(amountOf(r.Get("effective_gas_price")), big.NewInt(-r.Get("gas_used").Int))
	}
	if isTx && r.Get("status").Int != 1 {
		return gain
	}
	if has("from_address") {
		gain.Sub(gain, value)
	}
	if has("to_address") || isTx && has("contract_address") {
		gain.Add(gain, value)
	}
	return gain
}

func amountOf(v rows.Value) *big.Int {
	n := new(big.Int)
	n.SetString(v.String(), 10) // the index wrote it
	return n
}

// tokenBalance asks the contract if the server has a state, since that is right for a token
// that rebases too. Otherwise it reads the index, and asks the upstream if that cannot answer.
func (r *request) tokenBalance(ctx context.Context) ([]byte, error) {
	r.need("address", "contractaddress")
	holder, token, block := r.address("address"), r.address("contractaddress"), r.block("tag", latest)
	if r.err != nil {
		return nil, r.err
	}
	if !r.HasState {
		reply, err := read(ctx, r, func(ctx context.Context, v api.View) ([]byte, error) {
			return storedBalance(ctx, v, token, holder, block)
		})
		if err == nil || !r.asksUpstream(block) {
			return reply, orState(err)
		}
	}
	data, err := abi.ERC20().Pack("balanceOf", common.Address(holder))
	if err != nil {
		return nil, err
	}
	word, err := ask[hexutil.Bytes](ctx, r, "eth_call", encode(callFields{To: hexutil.Encode(token), Data: hexutil.Encode(data)}), tagOf(block))
	if err != nil {
		return nil, err
	}
	if len(word) < common.HashLength {
		return nil, invalid("Invalid contractaddress: it does not answer balanceOf")
	}
	return found(new(big.Int).SetBytes(word[:common.HashLength]).String())
}

// storedBalance returns an ERC-20's balance, or the count of an NFT's items.
func storedBalance(ctx context.Context, v api.View, token, holder []byte, block uint64) ([]byte, error) {
	switch {
	case block != latest && block != v.Head():
		return nil, incomplete("it has tokens' balances only for its latest block, %d", v.Head())
	case common.Address(holder) == common.Address{}:
		return nil, incomplete("it keeps no balance for the zero address, which stands for mints and burns")
	}
	lacks, err := v.Lacks(ctx, api.Selection{Table: rows.TokenBalances, Matches: []api.Match{is(blob(token), "token")}})
	if err = cmp.Or(err, refuseLacks(lacks)); err != nil {
		return nil, err
	}
	var balance string
	err = v.Querier().QueryRowContext(ctx, `SELECT coalesce((SELECT balance FROM token_balances WHERE token = $1 AND holder = $2 AND id_key = $3),
		(SELECT balance FROM nft_holders WHERE token = $1 AND holder = $2), '0')`, token, holder, []byte{}).Scan(&balance)
	if err != nil {
		return nil, err
	}
	return found(balance)
}
