package apikeys

import (
	"crypto/sha256"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

const secret = "a-key+of/some=length"

func fileOf(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "keys.txt")
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func TestTheFormsOfALine(t *testing.T) {
	hash := fmt.Sprintf("%x", sha256.Sum256([]byte(secret)))
	for text, rate := range map[string]int{
		secret: serversRate, "\ufeff# ours\r\n\r\n  " + secret + "\t600 # a name\r\n": 600, "sha256:" + hash + " 0": unlimited,
		"SHA256:" + strings.ToUpper(hash) + "\u00a012_000": 12_000,
	} {
		ring, err := Open(t.Context(), fileOf(t, text))
		require.NoError(t, err, text)
		require.Equal(t, rate, ring.find(secret).Rate(), text)
		require.Nil(t, ring.find("sha256:"+hash), "the file's hash is no key")
	}
	for text, want := range map[string]string{
		"# none":                    "has no key",
		"key rate\n" + secret:       "line 1: a line begins with",
		"alice " + secret:           "line 1: a line begins with",
		"\n" + secret + ",600":      "line 2: a line begins with",
		secret + " 1,000":           "only the calls in a minute",
		secret + " 1 000":           "only the calls in a minute",
		secret + " -1":              "only the calls in a minute",
		secret + " " + secret:       "only the calls in a minute",
		"sha256:" + hash[1:]:        "want 64 hex digits",
		secret + "\nsha256:" + hash: "line 2 has the same key as line 1",
	} {
		_, err := Open(t.Context(), fileOf(t, text))
		require.ErrorContains(t, err, want)
		require.NotContains(t, err.Error(), secret)
	}
}

func TestAddKeepsTheOtherKeysAndNoSecret(t *testing.T) {
	path := fileOf(t, secret) // it has no newline at its end
	key, err := Add(t.Context(), path, "the shop", 60)
	require.NoError(t, err)
	ring, err := Open(t.Context(), path)
	require.NoError(t, err)
	require.Equal(t, 60, ring.find(key).Rate())
	require.NotNil(t, ring.find(secret))
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	require.NotContains(t, string(text), key)

	_, err = Add(t.Context(), path, "x\n"+secret+"2", 0)
	require.ErrorContains(t, err, "one line")
	for _, other := range []string{"version = 1\n", "a\x00b\x00"} {
		_, err = Add(t.Context(), fileOf(t, other), "", 0)
		require.ErrorContains(t, err, "nothing was added")
	}
}

func TestAMistakeInTheFileLeavesTheKeys(t *testing.T) {
	ring, err := Open(t.Context(), fileOf(t, secret))
	require.NoError(t, err)
	key := ring.find(secret)
	require.Error(t, ring.apply("oops"))
	require.NoError(t, ring.apply(secret+" 5"))
	require.Same(t, key, ring.find(secret))
	require.Equal(t, 5, key.Rate())
	require.NoError(t, key.valid.Err())
}

func TestTakeLeavesNoSecretInTheRequest(t *testing.T) {
	ring, err := Open(t.Context(), fileOf(t, secret))
	require.NoError(t, err)
	for i, give := range []func(*http.Request){
		func(r *http.Request) { r.Header.Set("Authorization", "bearer "+secret) },
		func(r *http.Request) { r.Header.Set("X-API-Key", secret) },
		func(r *http.Request) { r.SetBasicAuth("anyone", secret) },
		func(r *http.Request) { r.SetBasicAuth(secret, "") },
		func(r *http.Request) { r.URL.RawQuery = "a=1&apikey=" + secret + "&b=%zz" },
		func(r *http.Request) { r.URL.RawQuery = "%61piKey=a-key%2Bof%2Fsome%3Dlength&a=1&b=%zz" },
	} {
		r := httptest.NewRequest(http.MethodGet, "/x?a=1&b=%zz", nil)
		give(r)
		r, given := Take(ring, r)
		require.True(t, given, i)
		require.Same(t, ring.find(secret), Of(r), i)
		require.Equal(t, "/x?a=1&b=%zz", r.RequestURI, i)
		require.Empty(t, r.Header, i)
	}
}
