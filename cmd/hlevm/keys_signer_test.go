package main

import (
	"errors"
	"fmt"
	"math/big"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"

	kmstypes "github.com/aws/aws-sdk-go-v2/service/kms/types"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/rogpeppe/go-internal/testscript"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/evm/kms"
	"github.com/hlevm/hlevm/internal/testkit/signertest"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
)

// keylessSetup is devnetSetup with no private key, and with further variables.
func keylessSetup(variables ...string) func(*testscript.Env) error {
	return func(env *testscript.Env) error {
		err := devnetSetup(env)
		env.Setenv(keyVariable, "")
		env.Vars = append(env.Vars, variables...)
		return err
	}
}

// $KMS_KEY is the id of a key in moto's KMS, and $KMS_ACCOUNT its account.
func TestSignerKMS(t *testing.T) {
	t.Parallel()
	moto := signertest.StartKMS(t)
	id := *moto.NewKey(t, kmstypes.KeySpecEccSecgP256k1).KeyId
	signer, err := kms.Open(t.Context(), id, kms.WithConfig(moto.Config))
	require.NoError(t, err)
	runScripts(t, "signer-kms", keylessSetup("KMS_KEY="+id, "KMS_ACCOUNT="+signer.Address().Hex(),
		"AWS_ENDPOINT_URL="+*moto.Config.BaseEndpoint, "AWS_REGION="+moto.Config.Region, "AWS_ACCESS_KEY_ID=test", "AWS_SECRET_ACCESS_KEY=test",
	), devnetCommands())
}

func TestSignerAnvil(t *testing.T) {
	t.Parallel()
	runScripts(t, "signer-anvil", keylessSetup("ANVIL="+signertest.Anvil(t)), devnetCommands())
}

// Each variable is the URL of a wallet for the first account. The URLs hold "SECRET".
func TestSignerFaults(t *testing.T) {
	testenv.FullOnly(t)
	t.Parallel()
	runScripts(t, "signer-faults", func(env *testscript.Env) error {
		if err := keylessSetup()(env); err != nil {
			return err
		}
		accounts := env.Values[devnetKey{}].(*devnet.Devnet).Accounts
		key := accounts[0]
		var asked atomic.Int32
		for name, wallet := range map[string]*signertest.Wallet{
			"HONEST":   {Key: key},
			"HANGS":    {Key: key, Ask: signertest.Hang},
			"REFUSES":  {Key: key, Ask: func(r *http.Request, _ string) error { return fmt.Errorf("the owner of %s said no", r.RequestURI) }},
			"IMPOSTOR": {Key: accounts[1], Claims: key.Address()},
			"TIPS":     {Key: key, Edit: func(tx *types.DynamicFeeTx) { tx.GasTipCap = big.NewInt(7) }},
			"ARBITRUM": {Key: key, ChainID: 42161},
			"ONCE": {Key: key, Ask: func(r *http.Request, _ string) error {
				if asked.Add(1) > 1 {
					return errors.New("no more for " + r.RequestURI)
				}
				return nil
			}},
		} {
			server := httptest.NewServer(wallet)
			env.Defer(server.Close)
			env.Setenv(name, strings.Replace(server.URL, "//", "//ann:SECRET@", 1)+"/SECRET-in-path?token=SECRET-in-query")
		}
		return nil
	}, devnetCommands())
}
