package debug

import (
	"fmt"

	"github.com/ethereum/go-ethereum/accounts/abi"
	"github.com/ethereum/go-ethereum/common/hexutil"
)

// The JSON-RPC codes of this package's errors.
const (
	CodeReverted = 3
	CodeFailed   = -32000
	CodeTimeout  = -32002
	CodeTooLarge = -32008
	CodeInvalid  = -32602
)

// Error is a failure that a client may see.
type Error struct {
	Code int
	Err  error
}

func errorf(code int, format string, args ...any) *Error {
	return &Error{code, fmt.Errorf(format, args...)}
}

func (e *Error) Error() string { return e.Err.Error() }
func (e *Error) Unwrap() error { return e.Err }

// ErrorCode implements rpc.Error.
func (e *Error) ErrorCode() int { return e.Code }

// Revert is the data that a call reverted with.
type Revert []byte

func (r Revert) Error() string {
	if reason, err := abi.UnpackRevert(r); err == nil {
		return "execution reverted: " + reason
	}
	return "execution reverted"
}

// ErrorCode implements rpc.Error.
func (Revert) ErrorCode() int { return CodeReverted }

// ErrorData implements rpc.DataError.
func (r Revert) ErrorData() any { return hexutil.Encode(r) }
