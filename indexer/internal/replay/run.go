package replay

import (
	"bytes"
	"context"
	"fmt"
	"slices"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/tracing"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/core/vm"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/machine"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/network"
)

// chain is what running a block needs, apart from the block and a state.
type chain struct {
	network   network.Network
	jumpDests vm.JumpDestCache // may be nil
}

func (c chain) env(h *types.Header, s blockState) machine.Env {
	return machine.Env{
		ChainID: c.network.ChainID, Header: h, JumpDests: c.jumpDests,
		BlockHash:   func(number uint64) common.Hash { return s.blockHash(number) },
		NewestRules: c.network.IsDevnet(),
	}
}

// Tracer returns the hooks for one transaction, such as those of one of geth's tracers, or nil.
// The hooks see each transaction's logs numbered from 0.
type Tracer func(tx TxRef) *tracing.Hooks

// blockState is the state that a block runs on. An overlay can run any block, and keeps
// what its case needs. A live state is faster.
type blockState interface {
	// open prepares for a block, and installs its system contracts.
	open(b *block.Block, installs []machine.SystemContract) error
	blockHash(number uint64) common.Hash
	// use gives the machine its state and hooks for the next transaction.
	use(e *execution, ref TxRef)
	// settle follows a transaction that has run and been compared.
	settle(result machine.Result, dropped *common.Address)
	// failure is the first read that failed. What ran after it means nothing.
	failure() error
}

// execution is one run of a block.
type execution struct {
	block   *block.Block
	state   blockState
	machine *machine.Machine
	tracer  Tracer
	result  Result
	// tx is the result of the running transaction, and frames are its calls so far.
	tx     *TxResult
	frames recorder
	// mismatch is the first difference. The block runs on after it, so that its case
	// has the state that the later transactions need.
	mismatch *Mismatch
}

// run runs a block on o, and compares the outcome with the block's own.
func (c chain) run(ctx context.Context, given *block.Block, o *overlay, tracer Tracer) (*Result, error) {
	e := &execution{state: o, tracer: tracer}
	if err := c.execute(ctx, given, e, true); err != nil {
		return nil, err
	}
	if e.mismatch != nil {
		e.mismatch.describe(c.network, e.block, &e.result, o)
		return nil, e.mismatch
	}
	return &e.result, nil
}

// execute runs a block, and leaves its result or its mismatch in e. Without roots, it
// trusts that the block's own receipts give the roots and the bloom in its header.
func (c chain) execute(ctx context.Context, given *block.Block, e *execution, roots bool) (err error) {
	defer func() {
		if err != nil {
			err = fmt.Errorf("replaying block %d: %w", given.Number(), err)
		}
	}()
	if given.Detail != block.Complete {
		return ErrNoRecords
	}
	b, err := c.withSenders(given)
	if err != nil {
		return err
	}
	e.block, e.result.Number = b, b.Number()
	env := c.env(b.Header, e.state)
	inForce := env.Rules()
	if env.Reads, err = inForce.Recorded(b, e.sawRead); err != nil {
		return err
	}
	if err := e.state.open(b, inForce.Installs); err != nil {
		return err
	}
	var sealed <-chan *types.Header
	if roots {
		sealed = seal(b)
	}
	if count := len(b.SystemTxs) + len(b.Txs); count > 0 {
		e.result.Txs = make([]TxResult, 0, count)
		e.machine = machine.New(env, nil)
		defer e.machine.Release()
		defer context.AfterFunc(ctx, e.machine.Cancel)()
	}
	e.runSystemTxs(c.network.ChainID)
	ours := *b.Header
	if ours.GasUsed = e.runUserTxs(inForce.Drop); roots {
		ours = *<-sealed
	}
	switch {
	case ctx.Err() != nil:
		return context.Cause(ctx)
	case e.mismatch == nil && e.state.failure() != nil:
		return e.state.failure()
	}
	e.compareHeader(&ours)
	return nil
}

// withSenders returns a copy of a block in which every transaction that runs has its
// sender. A caller that has Core's token list can set those of system transactions first.
func (c chain) withSenders(given *block.Block) (*block.Block, error) {
	b := *given
	b.Txs, b.SystemTxs = slices.Clone(b.Txs), slices.Clone(b.SystemTxs)
	for i := range b.Txs {
		if tx := &b.Txs[i]; tx.From == (common.Address{}) {
			if err := tx.RecoverSender(c.network.ChainID); err != nil {
				return nil, fmt.Errorf("transaction %d: %w", i, err)
			}
		}
	}
	for i := range b.SystemTxs {
		if tx := &b.SystemTxs[i]; tx.From == nil && tx.Receipt != nil {
			if tx.From = rules.NewLinks(c.network, nil).Sender(tx); tx.From == nil {
				return nil, fmt.Errorf("the sender of system transaction %d is not known: it calls %#x, and Core's token list is needed to tell which token that is", i, tx.To)
			}
		}
	}
	return &b, nil
}

func (e *execution) runSystemTxs(chainID uint64) {
	var used uint64
	for i := range e.block.SystemTxs {
		tx := &e.block.SystemTxs[i]
		if tx.Receipt == nil {
			continue // the chain's EVM refused it, and it used no nonce
		}
		e.runTx(TxRef{System: true, Index: i, Hash: tx.Hash(chainID)}, *tx.Receipt, &used, nil,
			func() (machine.Result, error) { return e.machine.System(tx) })
	}
}

func (e *execution) runUserTxs(drop *machine.Drop) (used uint64) {
	for i := range e.block.Txs {
		tx := &e.block.Txs[i]
		var dropped *common.Address
		if drop != nil && drop.Tx == i {
			dropped = new(drop.Account)
		}
		e.runTx(TxRef{Index: i, Hash: tx.Hash()}, tx.Receipt, &used, dropped,
			func() (machine.Result, error) { return e.machine.Transact(tx, e.block.Header.GasLimit-used) })
	}
	return used
}

// runTx runs one transaction, compares its receipt with want, and adds its gas to used.
func (e *execution) runTx(ref TxRef, want block.Receipt, used *uint64, dropped *common.Address, run func() (machine.Result, error)) {
	if e.state.failure() != nil {
		return
	}
	e.result.Txs = append(e.result.Txs, TxResult{TxRef: ref, Dropped: dropped})
	e.tx = &e.result.Txs[len(e.result.Txs)-1]
	e.frames.reset()
	e.state.use(e, ref)
	result, err := run()
	if e.state.failure() != nil {
		return
	}
	if err != nil {
		e.differs(fmt.Sprintf("the EVM refuses it (%v), and the chain ran it", err))
		return
	}
	receipt := result.Receipt(*used + result.GasUsed)
	if ref.System && want.CumulativeGasUsed == 0 { // nanoreth's RPC does not tell their gas
		want.CumulativeGasUsed = receipt.CumulativeGasUsed
	}
	e.differs(compareReceipts(result, receipt, want, *used))
	*used = receipt.CumulativeGasUsed
	e.tx.GasUsed = result.GasUsed
	e.tx.Transfers, e.tx.Creations = Effects(e.frames.all)
	if result.Err != nil {
		e.tx.Failure = NewFailure(result.Err.Error(), result.Output)
	}
	e.state.settle(result, dropped)
}

// differs notes a difference in the running transaction, unless it is empty or not the first.
func (e *execution) differs(difference string) {
	if difference != "" && e.mismatch == nil {
		e.mismatch = &Mismatch{Block: e.block.Number(), Difference: difference}
		if e.tx != nil {
			e.mismatch.Tx = new(e.tx.TxRef)
		}
	}
}

// seal computes the header that a block's receipts give, on another core while the block
// runs. Replay's own receipts must equal those field by field, so they give it too.
func seal(b *block.Block) <-chan *types.Header {
	sealed, done := block.Block{Header: new(*b.Header), Txs: b.Txs}, make(chan *types.Header, 1)
	go func() {
		sealed.Seal()
		done <- sealed.Header
	}()
	return done
}

// compareHeader checks the block's header against the one that its receipts give.
func (e *execution) compareHeader(got *types.Header) {
	e.tx = nil
	switch want := e.block.Header; {
	case got.GasUsed != want.GasUsed:
		e.differs(fmt.Sprintf("it uses %d gas, and its header says %d", got.GasUsed, want.GasUsed))
	case got.TxHash != want.TxHash:
		e.differs(fmt.Sprintf("its transactions root is %s, and its header says %s", got.TxHash, want.TxHash))
	case got.Bloom != want.Bloom:
		e.differs("its logs do not give the bloom in its header")
	case got.ReceiptHash != want.ReceiptHash:
		e.differs(fmt.Sprintf("its receipts root is %s, and its header says %s", got.ReceiptHash, want.ReceiptHash))
	}
}

func (e *execution) sawRead(position int, call block.PrecompileCall, caller common.Address) {
	if position == machine.Unrecorded {
		call.Input = bytes.Clone(call.Input)
	}
	e.tx.Reads = append(e.tx.Reads, Read{PrecompileCall: call, Position: position, Caller: caller})
	if call.Outcome == block.OutcomeUnexpectedError {
		e.differs(fmt.Sprintf("its read of %#x is recorded as an unexpected error, and what the chain does then is not known", call.Address))
	}
}
