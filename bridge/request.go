package bridge

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
)

// Way is where a transfer goes.
type Way string

// The ways.
const (
	ToEVM  Way = "to-evm"
	ToCore Way = "to-core"
	OnCore Way = "send" // from one Core account to another
	// OnEVM is from one account on the EVM to another. Only a PayList takes this way.
	OnEVM Way = "send-evm"
	// Withdraw takes USDC from Core to another chain.
	Withdraw Way = "withdraw"
	// TreasuryMove is a move of USDC on the EVM, between the deposit wallet and the
	// treasury. Only the chain makes one, so only Trace gives this way.
	TreasuryMove Way = "treasury-move"
)

// KindPrefix begins the kind of this package's operations in the journal.
const KindPrefix = "bridge."

// Kind returns the kind of the way's operations in the journal.
func (w Way) Kind() string { return KindPrefix + string(w) }

// The balances that Request.Dex can name, beside a builder's dex.
const (
	Spot  = "spot"
	Perps = "perps"
)

// Request is a transfer as a user asks for it. Way, From, Token and Amount are required.
type Request struct {
	Way    Way              `json:"way"`
	From   common.Address   `json:"from"`
	Token  hypercore.Token  `json:"token"`
	Amount hypercore.Amount `json:"amount"`
	// To is the recipient on Core: required for OnCore, and possible for USDC
	// ToCore. Every other transfer arrives at From.
	To *common.Address `json:"to,omitempty"`
	// Dex is the sender's balance on Core or, for USDC ToCore, the recipient's:
	// Spot (the default), Perps, or a builder dex's name or index.
	Dex string `json:"dex,omitempty"`
	// SpotSend leaves Core by spotSend, and not by sendAsset.
	SpotSend bool `json:"spotSend,omitempty"`
	// Data makes a transfer ToEVM a sendToEvmWithData.
	Data *Data `json:"data,omitempty"`
	// Contract is the ERC-20 to send ToCore, if the caller has an address in
	// mind. It is checked against the token's link.
	Contract *common.Address `json:"contract,omitempty"`

	// ToDex is the recipient's balance for OnCore, spelled like Dex. To move funds between
	// the sender's own balances, set To to From.
	ToDex string `json:"toDex,omitempty"`
	// SubAccount is the sub-account of From that pays for a transfer OnCore. See FindSubAccount.
	SubAccount *common.Address `json:"subAccount,omitempty"`
	// APIWallet is the API wallet of From that signs. Core lets it move funds only OnCore,
	// among the balances of From and its sub-accounts. A Key pays once, whoever signs.
	APIWallet *common.Address `json:"apiWallet,omitempty"`
	// Exit is required for Withdraw.
	Exit *Exit `json:"exit,omitempty"`

	// Key is an idempotency key: one key is paid once.
	Key string `json:"-"`
	// Allow overrides the refusals with these codes.
	Allow []journal.Code `json:"-"`
}

// Data is what the linked contract's coreReceiveWithData is given.
type Data struct {
	// Recipient is 20 or 32 bytes in 0x hex, or 32 in base58. The default is the sender.
	Recipient string `json:"recipient"`
	// Chain is the destinationChainId. For USDC it is a CCTP domain and
	// required, since domain 0 is Ethereum.
	Chain    *uint32       `json:"chain"`
	GasLimit uint64        `json:"gasLimit"` // 200,000 if zero
	Payload  hexutil.Bytes `json:"payload"`
}

// Validate reports a request whose fields contradict each other. It reads nothing.
func (r Request) Validate() error {
	r = r.canonical()
	wallet := r.Token.Link != nil && r.Token.Link.Kind == hypercore.LinkDepositWallet
	switch {
	case r.Way != ToEVM && r.Way != ToCore && r.Way != OnCore && r.Way != Withdraw:
		return fmt.Errorf("%q is no way to go: want to-evm, to-core, send or withdraw", r.Way)
	case r.From == common.Address{} || r.Token.SystemAddress == common.Address{}:
		return errors.New("a transfer needs a sender, and a token from SpotMeta")
	case !r.Amount.All && r.Amount.Value.Sign() <= 0:
		return errors.New("the amount must be above zero")
	case r.Way == OnCore && r.To == nil:
		return errors.New("a transfer on Core needs a recipient")
	case r.Way == ToEVM && r.To != nil:
		return errors.New("a transfer to the EVM arrives at the sender's own address, and takes no other")
	case r.Way == ToCore && !wallet && (r.To != nil || r.Dex != Spot):
		return fmt.Errorf("%s arrives in the sender's own spot balance: only USDC can be deposited for another account or dex", r.Token.Name)
	case r.Way != ToEVM && r.Data != nil:
		return errors.New("only a transfer to the EVM can carry data")
	case r.Way != ToCore && r.Contract != nil:
		return errors.New("only a transfer to Core starts from a contract")
	case r.SpotSend && (r.Way == ToCore || r.Data != nil || r.Dex != Spot):
		return errors.New("spotSend moves a spot balance on Core, and takes neither data nor a dex")
	case r.Data != nil && wallet && r.Data.Chain == nil:
		return errors.New("USDC with data leaves Hyperliquid through CCTP, so it needs a destination chain: a CCTP domain, such as 0 for Ethereum or 3 for Arbitrum")
	}
	if err := cmp.Or(r.validateAccounts(), r.validateExit()); err != nil || r.Data == nil {
		return err
	}
	_, _, err := rules.ParseRecipient(r.Data.Recipient)
	return err
}

// canonical gives each choice one spelling, since the journal compares requests.
func (r Request) canonical() Request {
	if dex, ok := rules.FixedDex(cmp.Or(r.Dex, Spot)); ok {
		r.Dex = dex.String()
	}
	if dex, ok := rules.FixedDex(r.ToDex); ok && dex.IsSpot() {
		r.ToDex = ""
	} else if ok {
		r.ToDex = dex.String()
	}
	if r.payer() == r.From {
		r.SubAccount = nil
	}
	if r.signer() == r.From {
		r.APIWallet = nil
	}
	if r.Exit != nil {
		r.Exit = new(r.Exit.canonical(r.From))
	}
	if r.Way != OnCore && r.To != nil && *r.To == r.From {
		r.To = nil
	}
	if r.Way == ToCore && r.Contract != nil && r.Token.Link != nil && r.Token.Link.Kind != hypercore.LinkNative &&
		(*r.Contract == r.Token.Link.ERC20 || *r.Contract == r.Token.Link.Contract) {
		r.Contract = nil
	}
	if r.Data != nil {
		d := *r.Data
		d.Recipient, d.GasLimit = cmp.Or(d.Recipient, r.From.Hex()), cmp.Or(d.GasLimit, rules.PayoutGas)
		if _, encoding, err := rules.ParseRecipient(d.Recipient); err == nil && encoding == hypercore.Hex {
			d.Recipient = strings.ToLower(d.Recipient)
		}
		if d.Chain == nil && r.Token.Index != network.USDC {
			d.Chain = new(uint32)
		}
		r.Data = &d
	}
	return r
}

// clone returns a copy that shares no memory with r, and so is safe from later edits.
func (r Request) clone() Request {
	r.To, r.Contract, r.Token.Link, r.Data = copyOf(r.To), copyOf(r.Contract), copyOf(r.Token.Link), r.Data.clone()
	r.SubAccount, r.APIWallet, r.Exit = copyOf(r.SubAccount), copyOf(r.APIWallet), copyOf(r.Exit)
	r.Allow = slices.Clone(r.Allow)
	return r
}

func (d *Data) clone() *Data {
	if d = copyOf(d); d != nil {
		d.Chain, d.Payload = copyOf(d.Chain), slices.Clone(d.Payload)
	}
	return d
}

// recipient returns the account that the transfer is sent to, or credited to. It is
// zero for a withdrawal to a chain that has another form of address.
func (r Request) recipient() common.Address {
	if r.Exit != nil {
		address, _ := network.ParseAddress(r.Exit.Recipient)
		return address
	}
	return *cmp.Or(r.To, &r.From)
}

// Intent returns the request as the journal identifies it. To learn whether its Key
// has been used, pass the intent to the sender's Begin.
func (r Request) Intent() journal.Intent {
	r = r.canonical()
	summary := fmt.Sprintf("Send %s %s from Core to the EVM", r.Amount, r.Token.Name)
	switch r.Way {
	case ToEVM:
		if r.Token.Index == network.USDC && r.Data != nil && r.Data.Chain != nil {
			summary = fmt.Sprintf("Send %s USDC from Core to %s", r.Amount, rules.DomainName(*r.Data.Chain))
		}
	case ToCore:
		summary = fmt.Sprintf("Send %s %s from the EVM to Core", r.Amount, r.Token.Name)
		if r.To != nil {
			summary += " for " + r.To.Hex()
		}
	case OnEVM:
		summary = fmt.Sprintf("Send %s %s on the EVM to %s", r.Amount, r.Token.Name, r.recipient())
	case OnCore:
		summary = fmt.Sprintf("Send %s %s on Core %s", r.Amount, r.Token.Name, r.ends())
	case Withdraw:
		summary = cmp.Or(r.Exit, &Exit{}).summary(r.Amount)
	}
	// The journal compares these terms with stored ones as text, so a new field must
	// be omitempty.
	terms := struct {
		Token      hypercore.TokenID `json:"token"`
		Amount     hypercore.Amount  `json:"amount"`
		Dex        string            `json:"dex"`
		To         *common.Address   `json:"to,omitempty"`
		SpotSend   bool              `json:"spotSend,omitempty"`
		Data       *Data             `json:"data,omitempty"`
		Contract   *common.Address   `json:"contract,omitempty"`
		ToDex      string            `json:"toDex,omitempty"`
		SubAccount *common.Address   `json:"subAccount,omitempty"`
		Exit       *Exit             `json:"exit,omitempty"`
	}{r.Token.ID, r.Amount, r.Dex, r.To, r.SpotSend, r.Data, r.Contract, r.ToDex, r.SubAccount, r.Exit}
	return journal.Intent{Key: r.Key, Kind: r.Way.Kind(), Account: r.From, Summary: summary, Terms: terms, Allow: r.Allow}
}

func copyOf[T any](p *T) *T {
	if p == nil {
		return nil
	}
	return new(*p)
}
