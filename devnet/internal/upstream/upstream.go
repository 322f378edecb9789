// Package upstream reads the network that a devnet forks. It keeps each answer, so that the
// fork sees one value for each thing, before and after a revert. It can only read: its
// clients are private, and their transport refuses all but a list of reads.
package upstream

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"

	"github.com/hlevm/hlevm/devnet/internal/ledger"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/machine/fork"
	"github.com/hlevm/hlevm/internal/transport/endpoint"
	"github.com/hlevm/hlevm/internal/transport/web"
	"github.com/hlevm/hlevm/network"
)

// Source names a network to fork.
type Source struct {
	// RPC is a URL, or "mainnet" or "testnet" for the public one. API may be empty.
	RPC, API string
	// Block is the one to start from, and 0 for the latest.
	Block uint64
}

// Upstream is a network that a devnet has forked.
type Upstream struct {
	// Network has the upstream's own URLs, which may hold secrets.
	Network network.Network
	// IsDevnet is set if hlevm runs it.
	IsDevnet bool
	// Block is the one from which the fork goes on. If Pinned is set, the EVM's state is
	// read as of that block, and otherwise as of the moment at which it is first needed.
	Block  evm.Block
	Pinned bool
	// BaseFees are those of small and big blocks.
	BaseFees [2]uint64
	// Validators are those of an upstream that is a devnet, which does not list them.
	Validators []common.Address
	// VaultLocks has the vaults whose lock-up is not a day.
	VaultLocks map[common.Address]time.Duration

	ctx  context.Context
	stop context.CancelFunc
	evm  *evm.Client
	core *hypercore.Client

	mu    sync.Mutex
	chain *fork.Chain
	// accounts and slots index the reads in memory, including those from before a restart.
	accounts map[common.Address]fork.Account
	slots    map[fork.Slot]common.Hash
	memory   Memory
	code     map[common.Hash][]byte
	hashes   map[uint64]common.Hash
	parts    map[ledger.Part]filler
	listed   map[network.TokenIndex]hypercore.Token
	// failure is the read that has failed since the last call of TakeFailure.
	failure atomic.Pointer[error]
	// alarm gets a new pointer whenever a read fails, is skipped after a failure, or a
	// failure is taken. Watch compares the pointers.
	alarm atomic.Pointer[error]
}

// Open finds out which network a source is, and chooses the block to start from. ctx bounds
// every read until Close.
func Open(ctx context.Context, s Source) (*Upstream, error) {
	u := &Upstream{code: map[common.Hash][]byte{}, hashes: map[uint64]common.Hash{}, parts: map[ledger.Part]filler{}}
	u.listed = map[network.TokenIndex]hypercore.Token{}
	u.accounts, u.slots = map[common.Address]fork.Account{}, map[fork.Slot]common.Hash{}
	u.ctx, u.stop = context.WithCancel(ctx)
	if err := u.open(s); err != nil {
		u.stop()
		return nil, err
	}
	return u, nil
}

// Close ends any read, and makes later ones fail.
func (u *Upstream) Close() { u.stop() }

func (u *Upstream) open(s Source) error {
	if n, err := network.ByName(s.RPC); err == nil && !n.IsDevnet() {
		s.RPC = n.RPC
	}
	if err := web.CheckURL(s.RPC); err != nil {
		return fmt.Errorf("the RPC to fork is %w, or mainnet or testnet", err)
	}
	if err := web.CheckURL(s.API); s.API != "" && err != nil {
		return fmt.Errorf("the API to fork is %w", err)
	}
	version, err := u.connect(s.RPC)
	if address, _ := url.Parse(s.RPC); err != nil && strings.Trim(address.Path, "/") == "" && !errors.As(err, new(*network.ChainIDError)) {
		// A node serves its RPC below the URL of its API.
		if found, again := u.connect(address.JoinPath("evm").String()); again == nil {
			version, err = found, nil
		}
	}
	if err != nil {
		return err
	}
	u.IsDevnet = strings.Contains(version, "hlevm devnet")
	u.Network.API = cmp.Or(s.API, u.defaultAPI())
	u.core = hypercore.NewClient(u.Network, hypercore.WithHTTPClient(httpClient(checkInfo)))
	// A devnet's development dialect has past state, and its official one does not.
	return u.chooseBlock(s.Block, u.IsDevnet && strings.HasPrefix(version, "anvil"))
}

func httpClient(check func(path string, body []byte) error) *http.Client {
	client := web.NewClient(readTime / 3)
	client.Transport = readOnly{client.Transport, check}
	return client
}

// connect finds the network that an RPC serves. It returns the server's version, if it tells it.
func (u *Upstream) connect(rpc string) (version string, err error) {
	for _, n := range []network.Network{network.Mainnet(), network.Testnet(), network.MainnetFork()} {
		if other, known := errors.AsType[*network.ChainIDError](err); known && other.Got != n.ChainID {
			continue
		}
		n.RPC = rpc
		u.Network, u.evm = n, evm.NewClient(n, evm.WithHTTPClient(httpClient(checkRPC)))
		b := u.evm.Batch()
		result := evm.Add[string](b, "web3_clientVersion")
		if err = b.Do(u.ctx); !errors.As(err, new(*network.ChainIDError)) {
			version, _ = result.Get()
			break
		}
	}
	return version, err
}

// defaultAPI is on the RPC's own server if that is a devnet or this machine, and is
// otherwise the network's public one.
func (u *Upstream) defaultAPI() string {
	address, _ := url.Parse(u.Network.RPC) // it has been checked
	if host := address.Hostname(); !u.IsDevnet && !u.Network.IsDevnet() && host != "localhost" && !net.ParseIP(host).IsLoopback() {
		return u.Network.API
	}
	address.Path, address.RawPath = strings.TrimSuffix(strings.TrimRight(address.Path, "/"), "/evm"), ""
	return address.String()
}

func (u *Upstream) chooseBlock(number uint64, hasHistory bool) error {
	b := u.evm.Batch()
	latest, small, large := b.LatestBlock(), b.GasPrice(), b.BigBlockGasPrice()
	if err := b.Do(u.ctx); err != nil {
		return err
	}
	head, headErr := latest.Get()
	fee, feeErr := small.Get()
	if err := cmp.Or(headErr, feeErr); err != nil {
		return err
	}
	bigFee, err := large.Get()
	if err != nil { // some providers lack the method
		bigFee = fee
	}
	u.Block, u.BaseFees, u.Pinned = head, [2]uint64{fee.Uint64(), bigFee.Uint64()}, hasHistory || u.provesHistory(head.Number)
	switch {
	case number > head.Number:
		return fmt.Errorf("there is no block %d to fork: the latest is %d", number, head.Number)
	case number != 0 && !u.Pinned:
		return fmt.Errorf("%s shows no state of past blocks, so it cannot be forked at block %d: use an archive node, or fork its latest block", web.Redact(u.Network.RPC), number)
	case number != 0:
		if u.Block, err = u.block(u.ctx, number); err != nil {
			return err
		}
	}
	u.pin()
	return nil
}

func (u *Upstream) pin() {
	u.chain = fork.New(u.evm)
	if u.Pinned {
		u.chain = fork.At(u.evm, u.Block.Number)
	}
}

// provesHistory reports whether the RPC has shown the state of a past block. An answer alone
// proves nothing, since the official RPC gives its latest state for any block. So this looks
// for a lower nonce at HYPE's system address, which rises with each payout.
func (u *Upstream) provesHistory(head uint64) bool {
	const hour = 3600
	b := u.evm.Batch()
	latest := b.Nonce(network.HYPESystemAddress)
	var past []evm.Result[hexutil.Uint64]
	for _, number := range []uint64{1, max(head, hour+1) - hour} {
		past = append(past, evm.Add[hexutil.Uint64](b, "eth_getTransactionCount", network.HYPESystemAddress, hexutil.Uint64(number)))
	}
	_ = b.Do(endpoint.Hurry(u.ctx)) // a failure is in the results, and proves nothing
	now, err := latest.Get()
	for _, result := range past {
		if then, pastErr := result.Get(); err == nil && pastErr == nil && uint64(then) < now {
			return true
		}
	}
	return false
}
