package main

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"path/filepath"
	"testing"

	"github.com/ethereum/go-ethereum/accounts/keystore"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/rogpeppe/go-internal/testscript"
)

// TestSigning adds three things for its scripts. $KEYSTORE holds the second
// account's key under the password "sesame". $DEAF_API is the devnet's API with
// every reply of /exchange lost. "onejson" asserts that stdout is one document.
func TestSigning(t *testing.T) {
	t.Parallel()
	commands := devnetCommands()
	commands["onejson"] = func(ts *testscript.TestScript, _ bool, _ []string) {
		if !json.Valid([]byte(ts.ReadFile("stdout"))) {
			ts.Fatalf("stdout is not one JSON document")
		}
	}
	runScripts(t, "signing", func(env *testscript.Env) error {
		if err := devnetSetup(env); err != nil {
			return err
		}
		if err := signingDeafAPI(env); err != nil {
			return err
		}
		return signingKeystore(env)
	}, commands)
}

func signingKeystore(env *testscript.Env) error {
	key, err := crypto.HexToECDSA(env.Getenv("KEY1")[2:])
	if err != nil {
		return err
	}
	data, err := keystore.EncryptKey(&keystore.Key{PrivateKey: key}, "sesame", 2, 1)
	if err != nil {
		return err
	}
	env.Setenv("KEYSTORE", filepath.Join(env.WorkDir, "keystore.json"))
	return os.WriteFile(env.Getenv("KEYSTORE"), data, 0o600)
}

func signingDeafAPI(env *testscript.Env) error {
	api, err := url.Parse(env.Getenv("HLEVM_API"))
	if err != nil {
		return err
	}
	proxy := httputil.NewSingleHostReverseProxy(api)
	proxy.ModifyResponse = func(r *http.Response) error {
		if r.Request.URL.Path != "/exchange" {
			return nil
		}
		lost := r.Body
		r.StatusCode, r.Header, r.Body = http.StatusBadGateway, http.Header{}, io.NopCloser(new(bytes.Buffer))
		return lost.Close()
	}
	server := httptest.NewServer(proxy)
	env.Defer(server.Close)
	env.Setenv("DEAF_API", server.URL)
	return nil
}
