package bridge

import (
	"slices"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
)

// Status is what has become of a transfer's tokens.
type Status string

// The statuses.
const (
	// Arrived has its record on the other side, and that is known to have worked.
	Arrived Status = "arrived"
	// Departed is a withdrawal that is known to have left Hyperliquid. The other chain
	// cannot be seen, so a withdrawal is never Arrived.
	Departed Status = "departed"
	// Included has its system transaction in a block, and nothing shows whether that succeeded.
	Included Status = "included"
	// Waiting has no record on the other side, and may yet get one.
	Waiting Status = "waiting"
	// Lost has left the sender, and has not arrived, or not all of it.
	Lost Status = "lost"
	// Failed never left the sender.
	Failed Status = "failed"
)

// Proof says how far an arrival was confirmed.
type Proof string

// The proofs. The official RPC has no receipt for a system transaction.
const (
	ByLedger  Proof = "ledger"  // Core's ledger has the credit
	ByReceipt Proof = "receipt" // the system transaction has a receipt of success
	ByBalance Proof = "balance" // it is in a block, and the balance has moved by its amount
	ByBlock   Proof = "block"   // it is in a block, and no more is known
)

// Transfer is both sides of a transfer, as far as they are known.
type Transfer struct {
	Operation int64  `json:"operation,omitempty"` // in the journal
	Way       Way    `json:"way"`
	Status    Status `json:"status"`
	Proof     Proof  `json:"proof,omitempty"`
	// Token is the token's name on Core. If Core does not know the contract, it is
	// "units of" and the contract's address, and Sent is in its smallest units.
	Token   string            `json:"token"`
	From    common.Address    `json:"from"`
	To      common.Address    `json:"to"`
	Sent    hypercore.Decimal `json:"sent"`
	Arrived hypercore.Decimal `json:"arrived"` // zero unless there is a Proof, and for a withdrawal
	// FromDex and ToDex are the two balances of a transfer OnCore, unless both are spot.
	FromDex string `json:"fromDex,omitempty"`
	ToDex   string `json:"toDex,omitempty"`
	// Withdrawal is set for the way Withdraw. To is then zero, unless the recipient is a known EVM address.
	Withdrawal *Withdrawal `json:"withdrawal,omitempty"`
	// WithData is set for a sendToEvmWithData, which is followed only as far as
	// the linked contract. To is then the sender, and not whom the contract pays.
	WithData bool        `json:"withData,omitempty"`
	Core     *CoreRecord `json:"core,omitempty"`
	EVM      *EVMRecord  `json:"evm,omitempty"`
	// Action is set by Trace for whatever went through CoreWriter.
	Action *Action `json:"action,omitempty"`
	// Findings name what was lost, and why: Fatal if it is certain, and else a Warning.
	Findings journal.Findings `json:"findings"`
	// Note adds anything that the findings leave out.
	Note string `json:"note,omitempty"`
}

// InDoubt reports whether a transfer is Included, with a reason to think that its
// system transaction did not pay.
func (t Transfer) InDoubt() bool {
	return t.Status == Included && slices.ContainsFunc(t.Findings, func(f journal.Finding) bool { return f.Severity == journal.Warning })
}

// CoreRecord is a transfer's entry in Core's ledger.
type CoreRecord struct {
	Hash     common.Hash       `json:"hash"`
	Time     time.Time         `json:"time"`
	Fee      hypercore.Decimal `json:"fee,omitzero"`
	FeeToken string            `json:"feeToken,omitempty"`
	HYPEFee  hypercore.Decimal `json:"hypeFee,omitzero"`
	Link     string            `json:"link,omitempty"` // to an explorer
}

// EVMRecord is a transfer's transaction on the EVM.
type EVMRecord struct {
	// Hash is the one that the official RPC knows. Explorers know a system
	// transaction by ExplorerHash.
	Hash         common.Hash `json:"hash"`
	ExplorerHash common.Hash `json:"explorerHash,omitzero"`
	Block        uint64      `json:"block,omitempty"`
	Time         time.Time   `json:"time,omitzero"`
	Link         string      `json:"link,omitempty"` // to an explorer
}

func (b *Bridge) coreRecord(u hypercore.LedgerUpdate) *CoreRecord {
	t := u.Transfer
	return &CoreRecord{Hash: u.Hash, Time: u.Time.UTC(), Fee: t.Fee, FeeToken: t.FeeToken, HYPEFee: t.NativeTokenFee, Link: txLink(b.net.CoreExplorer, u.Hash)}
}

func (b *Bridge) evmRecord(hash common.Hash, block uint64, at time.Time) *EVMRecord {
	return &EVMRecord{Hash: hash, Block: block, Time: at.UTC(), Link: txLink(b.net.EVMExplorer, hash)}
}

func txLink(explorer string, hash common.Hash) string {
	if explorer == "" || hash == (common.Hash{}) {
		return ""
	}
	return explorer + "/tx/" + hash.Hex()
}

func (t *Transfer) lose(code journal.Code, format string, args ...any) {
	t.Status = Lost
	t.Findings.Add(journal.Fatal, code, format, args...)
}

func (t *Transfer) warn(code journal.Code, format string, args ...any) {
	t.Findings.Add(journal.Warning, code, format, args...)
}

// dropDust notes the digits that the receiving side lacks, and returns the rest.
func (t *Transfer) dropDust(token hypercore.Token) hypercore.Decimal {
	kept, _ := rules.Crossed(token, t.Sent)
	switch dust := t.Sent.Sub(kept); {
	case dust.IsZero():
	case kept.IsZero():
		t.lose(CodeDust, "%s %s is less than the other side's smallest unit, so all of it was burned", dust, token.Name)
	default:
		t.Findings.Add(journal.Fatal, CodeDust, "only %d decimal places of %s cross, so %s was burned", token.SharedDecimals(), token.Name, dust)
	}
	return kept
}

// leaveCore returns the transfer that a debit in the ledger describes. Its status
// is Waiting if a system transaction should follow.
func (b *Bridge) leaveCore(token hypercore.Token, u hypercore.LedgerUpdate) Transfer {
	e := u.Transfer
	t := Transfer{Way: ToEVM, Status: Waiting, Token: token.Name, From: e.From, To: e.From, Sent: e.Amount, Core: b.coreRecord(u)}
	_, isSystem := b.net.SystemToken(e.To)
	stranded := rules.Strands(b.net, token, e.To, e.DestinationDex)
	switch {
	case !isSystem:
		t.Way, t.Status, t.Proof, t.To, t.Arrived = OnCore, Arrived, ByLedger, e.To, e.Amount
		if e.SourceDex != hypercore.Spot || e.DestinationDex != hypercore.Spot {
			t.FromDex, t.ToDex = rules.Dex{Name: e.SourceDex}.String(), rules.Dex{Name: e.DestinationDex}.String()
		}
		if e.Fee.Cmp(rules.ActivationFee()) >= 0 {
			t.warn(journal.CodeNotActivated, "the sender paid %s %s for activation: of %s if that was not on Core, and of its own account if a deposit had made it", e.Fee, e.FeeToken, e.To)
		}
	case stranded != nil:
		t.To = e.To
		t.lose(journal.Code(stranded.Code), "%s", stranded.Message)
	default:
		t.dropDust(token)
	}
	return t
}

// noteBigBlock says why a transaction was slow.
func (t *Transfer) noteBigBlock(gasLimit uint64) {
	if gasLimit > network.SmallBlockGas {
		t.warn(journal.CodeBigBlocks, "the sender used big blocks, so the transaction waited for the minute block and paid its base fee")
	}
}
