package debug

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"maps"
	"math/big"
	"slices"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/core/state"
	"github.com/ethereum/go-ethereum/core/tracing"
	"github.com/ethereum/go-ethereum/core/vm"
	"github.com/ethereum/go-ethereum/params"
	"github.com/holiman/uint256"

	"github.com/hlevm/hlevm/internal/machine"
)

// strict refuses a key that it does not know, since an override that is passed over
// gives a wrong answer.
func strict[T any](text []byte, into *T) error {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	return decoder.Decode(into)
}

// StateOverrides is the third parameter of eth_call. Code at the address of a read
// precompile takes its place, which lets a caller make up what Core says.
type StateOverrides map[common.Address]AccountOverride

// AccountOverride is what differs in one account. State replaces all of its storage, and
// StateDiff only the slots that it names.
type AccountOverride struct {
	Nonce            *hexutil.Uint64
	Balance          *hexutil.U256
	Code             *hexutil.Bytes
	State, StateDiff map[common.Hash]common.Hash
}

// UnmarshalJSON refuses what it could not apply.
func (o *AccountOverride) UnmarshalJSON(text []byte) error {
	type plain AccountOverride
	var j struct {
		plain
		MovePrecompileToAddress *common.Address
	}
	switch err := strict(text, &j); {
	case err != nil:
		return err
	case j.State != nil && j.StateDiff != nil:
		return errors.New(`an account has both "state" and "stateDiff": give one of them`)
	case j.MovePrecompileToAddress != nil:
		return errors.New(`"movePrecompileToAddress" is not supported`)
	}
	*o = AccountOverride(j.plain)
	return nil
}

func (o StateOverrides) apply(s *state.StateDB, env *machine.Env) error {
	if len(o) == 0 {
		return nil
	}
	fixed := vm.ActivePrecompiles(env.Rules().Rules)
	for _, address := range slices.SortedFunc(maps.Keys(o), common.Address.Cmp) {
		account := o[address]
		if account.Code != nil && slices.Contains(fixed, address) {
			return errorf(CodeInvalid, "%#x is one of Ethereum's precompiles, whose code cannot be overridden", address)
		}
		if account.State != nil {
			s.SetStorage(address, account.State)
		}
		for key, value := range account.StateDiff {
			s.SetState(address, key, value)
		}
		if account.Nonce != nil {
			s.SetNonce(address, uint64(*account.Nonce), tracing.NonceChangeUnspecified)
		}
		if account.Balance != nil {
			s.SetBalance(address, new(uint256.Int(*account.Balance)), tracing.BalanceChangeUnspecified)
		}
		if account.Code != nil {
			s.SetCode(address, *account.Code, tracing.CodeChangeUnspecified)
		}
	}
	// The overrides are to cost what old values do. Empty rules keep an account that has only storage.
	s.Finalise(params.Rules{})
	env.Reads.Addresses = slices.DeleteFunc(slices.Clone(env.Reads.Addresses), func(a common.Address) bool { return o[a].Code != nil })
	return nil
}

// BlockOverrides is the fourth parameter of eth_call. A nil field stays as the block has it.
type BlockOverrides struct {
	Number, Time, GasLimit     *hexutil.Uint64
	BaseFeePerGas, BlobBaseFee *hexutil.U256
	FeeRecipient               *common.Address
	PrevRandao                 *common.Hash
}

// UnmarshalJSON also takes the names that reth and older versions of geth use.
func (o *BlockOverrides) UnmarshalJSON(text []byte) error {
	type plain BlockOverrides
	var j struct {
		plain
		Timestamp *hexutil.Uint64
		BaseFee   *hexutil.U256
		Coinbase  *common.Address
		Random    *common.Hash
		// No opcode gives the difficulty any more.
		Difficulty *hexutil.Big
	}
	if err := strict(text, &j); err != nil {
		return err
	}
	*o = BlockOverrides(j.plain)
	o.Time, o.BaseFeePerGas = cmp.Or(o.Time, j.Timestamp), cmp.Or(o.BaseFeePerGas, j.BaseFee)
	o.FeeRecipient, o.PrevRandao = cmp.Or(o.FeeRecipient, j.Coinbase), cmp.Or(o.PrevRandao, j.Random)
	return nil
}

// applyToEnv sets what a header holds. Blocks after the real one have no hash.
func (o BlockOverrides) applyToEnv(env *machine.Env) {
	h := new(*env.Header)
	if last, hash := h.Number.Uint64(), env.BlockHash; o.Number != nil {
		h.Number = new(big.Int).SetUint64(uint64(*o.Number))
		env.BlockHash = func(number uint64) common.Hash {
			if hash == nil || number > last {
				return common.Hash{}
			}
			return hash(number)
		}
	}
	if o.Time != nil {
		h.Time = uint64(*o.Time)
	}
	if o.GasLimit != nil {
		h.GasLimit = uint64(*o.GasLimit)
	}
	if o.BaseFeePerGas != nil {
		h.BaseFee = (*uint256.Int)(o.BaseFeePerGas).ToBig()
	}
	env.Header = h
}

// applyToContext sets what is the same in every real block.
func (o BlockOverrides) applyToContext(c *vm.BlockContext) {
	if o.BlobBaseFee != nil {
		c.BlobBaseFee = (*uint256.Int)(o.BlobBaseFee).ToBig()
	}
	if o.FeeRecipient != nil {
		c.Coinbase = *o.FeeRecipient
	}
	c.Random = cmp.Or(o.PrevRandao, c.Random)
}
