package coretext_test

import (
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/coretext"
	"github.com/hlevm/hlevm/precompiles"
)

// renaming makes an API list its assets under other names, as another network's does.
type renaming struct{ *strings.Replacer }

func (r renaming) RoundTrip(request *http.Request) (*http.Response, error) {
	response, err := http.DefaultTransport.RoundTrip(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	return &http.Response{StatusCode: response.StatusCode, Body: io.NopCloser(strings.NewReader(r.Replace(string(body))))}, err
}

func TestNamesAreConfirmedOnTheChain(t *testing.T) {
	d := devnet.New(t)
	other := &http.Client{Transport: renaming{strings.NewReplacer(`"BTC"`, `"WIF"`, `"PURR"`, `"MEOW"`)}}
	parse := func(client *http.Client, kind precompiles.Action, words ...string) error {
		names := coretext.New(hypercore.NewClient(d.Network, hypercore.WithHTTPClient(client)), precompiles.NewReader(evm.NewClient(d.Network)), true)
		_, err := coretext.Parse(t.Context(), names, kind, words)
		return err
	}
	you := d.Accounts[1].Address().Hex()
	require.NoError(t, parse(http.DefaultClient, precompiles.CancelByOID{}, "BTC", "1"))
	require.NoError(t, parse(http.DefaultClient, precompiles.CancelByOID{}, "PURR/USDC", "1"))
	require.NoError(t, parse(http.DefaultClient, precompiles.SpotSend{}, you, "PURR", "1"))
	require.ErrorContains(t, parse(other, precompiles.CancelByOID{}, "WIF", "1"), `by the API, but "BTC"`)
	require.ErrorContains(t, parse(other, precompiles.CancelByOID{}, "MEOW/USDC", "1"), `by the API, but "PURR"`)
	require.ErrorContains(t, parse(other, precompiles.SpotSend{}, you, "MEOW", "1"), `by the API, but "PURR"`)
}
