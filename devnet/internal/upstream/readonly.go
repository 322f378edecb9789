package upstream

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
)

// The reads that a fork may make. Nothing else leaves it.
var (
	rpcReads = []string{
		"eth_chainId", "web3_clientVersion", "eth_getBlockByNumber", "eth_gasPrice", "eth_bigBlockGasPrice", "eth_usingBigBlocks",
		"eth_getBalance", "eth_getTransactionCount", "eth_getCode", "eth_getStorageAt", "eth_call",
	}
	infoReads = []string{
		"spotMetaAndAssetCtxs", "perpDexs", "metaAndAssetCtxs", "tokenDetails", "spotDeployState", "validatorSummaries",
		"userRole", "preTransferCheck", "userAbstraction", "userToMultiSigSigners", "spotClearinghouseState", "clearinghouseState",
		"delegations", "delegatorSummary", "userVaultEquities", "borrowLendUserState", "extraAgents", "subAccounts",
	}
)

var errNotARead = errors.New("a fork only reads its upstream")

// readOnly is the transport of both clients. It lets a request pass only if check does.
type readOnly struct {
	next  http.RoundTripper
	check func(path string, body []byte) error
}

func (t readOnly) RoundTrip(r *http.Request) (*http.Response, error) {
	if r.Body == nil {
		return nil, errNotARead
	}
	body, err := io.ReadAll(r.Body)
	if err = errors.Join(err, r.Body.Close()); err != nil {
		return nil, err
	}
	if err := t.check(r.URL.Path, body); err != nil {
		return nil, err
	}
	checked := r.Clone(r.Context())
	checked.Body = io.NopCloser(bytes.NewReader(body))
	return t.next.RoundTrip(checked)
}

func checkRPC(_ string, body []byte) error {
	var calls []struct{ Method string }
	if !bytes.HasPrefix(body, []byte("[")) {
		body = slices.Concat([]byte("["), body, []byte("]"))
	}
	if json.Unmarshal(body, &calls) != nil {
		return errNotARead
	}
	for _, call := range calls {
		if !slices.Contains(rpcReads, call.Method) {
			return fmt.Errorf("%w, and %.40q is not one of its reads", errNotARead, call.Method)
		}
	}
	return nil
}

func checkInfo(path string, body []byte) error {
	var request struct{ Type string }
	if !strings.HasSuffix(path, "/info") || json.Unmarshal(body, &request) != nil || !slices.Contains(infoReads, request.Type) {
		return errNotARead
	}
	return nil
}
