package wire_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer/internal/wire"
)

var wholeReceipt = `{"transactionHash":"0x` + strings.Repeat("11", 32) + `","status":"0x1","cumulativeGasUsed":18446744073709551615,"logs":[]}`

// No root covers a system receipt, so only the decoder can refuse a malformed one.
func TestAMalformedReceiptIsRefusedInEveryFormOfReply(t *testing.T) {
	for _, form := range []string{`%s`, `[%s]`, `{"receipts":[%s],"systemTxReceipts":[]}`, `{"receipts":[],"systemTxReceipts":[%s]}`} {
		receipts, err := wire.DecodeRPCReceipts(fmt.Appendf(nil, form, wholeReceipt))
		require.NoError(t, err)
		require.Len(t, receipts, 1)
		require.True(t, receipts[0].Success)
		require.Equal(t, uint64(1<<64-1), receipts[0].CumulativeGasUsed)

		for _, c := range []struct{ old, with, want string }{
			{`"transactionHash"`, `"other"`, "a receipt lacks"},
			{`"status"`, `"other"`, "a receipt lacks"},
			{`"logs"`, `"other"`, "a receipt lacks"},
			{`"0x1"`, `"0x2"`, "status: want 0 or 1"},
			{`18446744073709551615`, `30000000000000000000`, "at most 64 bits"},
			{`18446744073709551615`, `1e3`, "want a whole number"},
		} {
			reply := fmt.Appendf(nil, form, strings.Replace(wholeReceipt, c.old, c.with, 1))
			_, err := wire.DecodeRPCReceipts(reply)
			require.ErrorContains(t, err, c.want, "%s", reply)
		}
	}
}
