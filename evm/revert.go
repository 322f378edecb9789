package evm

import (
	"fmt"
	"strings"

	gethabi "github.com/ethereum/go-ethereum/accounts/abi"
	"github.com/ethereum/go-ethereum/crypto"
)

// RevertError reports a call that the contract refused.
type RevertError struct {
	// Reason is the contract's message, a panic's meaning, or a well-known
	// custom error with its arguments. It is empty if there is none of these.
	Reason string
	Data   []byte
	cause  *RPCError
}

func (e *RevertError) Error() string {
	switch {
	case e.Reason != "":
		return fmt.Sprintf("execution reverted: %.300s", e.Reason)
	case len(e.Data) > 0:
		return fmt.Sprintf("execution reverted with custom error 0x%.100x", e.Data)
	}
	return "execution reverted with no reason"
}

// Unwrap returns the node's own error, from which geth's bindings take the data.
func (e *RevertError) Unwrap() error {
	if e.cause == nil {
		return nil
	}
	return e.cause
}

func newRevertError(data []byte, cause *RPCError) *RevertError {
	e := &RevertError{Reason: revertReason(data), Data: data, cause: cause}
	if len(data) == 0 {
		_, e.Reason, _ = strings.Cut(cause.Message, "reverted: ")
	}
	return e
}

// knownErrors are ERC-6093's and OpenZeppelin's, which most tokens use.
var knownErrors = []string{
	"ERC20InsufficientBalance(address,uint256,uint256)",
	"ERC20InsufficientAllowance(address,uint256,uint256)",
	"ERC20InvalidSender(address)",
	"ERC20InvalidReceiver(address)",
	"ERC20InvalidSpender(address)",
	"SafeERC20FailedOperation(address)",
	"OwnableUnauthorizedAccount(address)",
	"EnforcedPause()",
}

func revertReason(data []byte) string {
	if len(data) < 4 {
		return ""
	}
	if reason, err := gethabi.UnpackRevert(data); err == nil {
		return reason
	}
	for _, signature := range knownErrors {
		if [4]byte(crypto.Keccak256([]byte(signature))) != [4]byte(data) {
			continue
		}
		name, list, _ := strings.Cut(strings.TrimSuffix(signature, ")"), "(")
		var inputs gethabi.Arguments
		for kind := range strings.FieldsFuncSeq(list, func(r rune) bool { return r == ',' }) {
			t, _ := gethabi.NewType(kind, "", nil) // the list above is valid
			inputs = append(inputs, gethabi.Argument{Type: t})
		}
		values, err := inputs.Unpack(data[4:])
		if err != nil {
			return ""
		}
		texts := make([]string, len(values))
		for i, v := range values {
			texts[i] = fmt.Sprint(v)
		}
		return name + "(" + strings.Join(texts, ", ") + ")"
	}
	return ""
}

// Reverted decodes the data that a call reverted with. Use it for a call that ran
// on a local EVM; a node's errors are decoded already.
func Reverted(data []byte) *RevertError { return &RevertError{Reason: revertReason(data), Data: data} }
