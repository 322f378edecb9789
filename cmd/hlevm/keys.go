package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"

	"github.com/ethereum/go-ethereum/common"
	"github.com/urfave/cli/v2"
	xterm "golang.org/x/term"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/internal/codec/userfile"
)

const (
	keyVariable      = "HLEVM_PRIVATE_KEY"
	signerVariable   = "HLEVM_SIGNER"
	passwordVariable = "HLEVM_KEYSTORE_PASSWORD"
	keyWays          = "set " + keyVariable + ", or give --keystore FILE or --signer kms:KEY_ID|URL"
)

// keyFlags returns the flags that say where the user's key is, after a command's own.
func keyFlags(own ...cli.Flag) []cli.Flag {
	return append(own,
		&cli.StringFlag{Name: "keystore", Category: keyCategory,
			Usage: "geth or Foundry keystore `FILE`, in place of $" + keyVariable + "; the password is asked for, or is $" + passwordVariable},
		&cli.StringFlag{Name: "signer", Category: keyCategory,
			Usage: "sign with a key in AWS KMS or a JSON-RPC signer, given as `kms:KEY_ID|URL`; put a URL that holds a secret in $" + signerVariable},
		&cli.DurationFlag{Name: "signer-timeout", Category: keyCategory, DefaultText: "5m for a URL, 30s for KMS", Usage: "longest `DURATION` of each wait for the signer"},
	)
}

// keyring loads the user's key when it is first needed, so that a password is asked
// for once. It keeps a key for each account, since a JSON-RPC signer may have several.
type keyring struct {
	c      *cli.Context
	loaded map[common.Address]loadedKey
}

type loadedKey struct {
	key evm.Signer
	err error
}

func newKeyring(c *cli.Context) *keyring { return &keyring{c, map[common.Address]loadedKey{}} }

// get returns what loadKey does.
func (k *keyring) get(account common.Address) (evm.Signer, error) {
	if !isSignerURL(signerPlace(k.c)) {
		account = common.Address{}
	}
	loaded, ok := k.loaded[account]
	if !ok {
		loaded.key, loaded.err = loadKey(k.c, account)
		k.loaded[account] = loaded
	}
	return loaded.key, loaded.err
}

// signerPlace returns --signer, or else its variable unless --keystore is given.
func signerPlace(c *cli.Context) string {
	if c.IsSet("signer") || c.IsSet("keystore") {
		return strings.TrimSpace(c.String("signer"))
	}
	return strings.TrimSpace(os.Getenv(signerVariable))
}

// loadKey returns the user's key, or nil if none is given. A flag wins over a
// variable. account, unless it is zero, chooses among a JSON-RPC signer's accounts.
// Any other source has one key, which may be another account's.
func loadKey(c *cli.Context, account common.Address) (evm.Signer, error) {
	switch place := signerPlace(c); {
	case c.IsSet("signer") && c.IsSet("keystore"):
		return nil, usagef("--signer and --keystore each name a key: give one of them")
	case c.IsSet("signer"): // also if it is empty, so that an unset shell variable cannot select another key
		return openSigner(c, "--signer", place, account)
	case place != "" && os.Getenv(keyVariable) != "":
		return nil, usagef("%s and %s each name a key: unset one of them", signerVariable, keyVariable)
	case place != "":
		return openSigner(c, signerVariable, place, account)
	}
	return loadLocalKey(c)
}

func loadLocalKey(c *cli.Context) (evm.Signer, error) {
	var key *evm.Key
	var err error
	switch path, text := c.String("keystore"), os.Getenv(keyVariable); {
	case c.IsSet("keystore"): // also if it is empty, as with --signer
		if _, notKey := evm.ParseKey(path); notKey == nil {
			return nil, usagef("--keystore takes a file, but this is a private key: put it in %s", keyVariable)
		}
		if key, err = unlockKeystore(c, path); err != nil {
			return nil, fmt.Errorf("keystore %q: %w", path, err)
		}
	case text != "":
		if key, err = evm.ParseKey(text); err != nil {
			return nil, usagef("%s: %w", keyVariable, err)
		}
	default:
		return nil, nil
	}
	return key, nil
}

func unlockKeystore(c *cli.Context, path string) (*evm.Key, error) {
	data, err := userfile.Read(c.Context, path, evm.MaxKeystoreSize)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err // the caller names the file
	}
	if err != nil {
		return nil, err
	}
	store, err := evm.ParseKeystore(data)
	if err != nil {
		return nil, err
	}
	password, given := os.LookupEnv(passwordVariable)
	if !given {
		if password, err = askPassword(c); err != nil {
			return nil, err
		}
	}
	return interruptible(c.Context, func() (*evm.Key, error) {
		key, err := store.Unlock(password)
		// A password that comes from a file tends to keep its line ending.
		if trimmed := strings.TrimRight(password, "\r\n"); errors.Is(err, evm.ErrPassword) && trimmed != password {
			return store.Unlock(trimmed)
		}
		return key, err
	})
}

func askPassword(c *cli.Context) (string, error) {
	in, ok := c.App.Reader.(*os.File)
	if !ok || !term.IsTerminal(in) {
		return "", usagef("there is no terminal to ask for its password on: set %s", passwordVariable)
	}
	fd := int(in.Fd())
	state, err := xterm.GetState(fd)
	if err != nil {
		return "", err
	}
	fmt.Fprint(c.App.ErrWriter, "Keystore password: ")
	password, err := interruptible(c.Context, func() ([]byte, error) { return xterm.ReadPassword(fd) })
	fmt.Fprintln(c.App.ErrWriter)
	return string(password), errors.Join(err, xterm.Restore(fd, state)) // an interrupted read leaves echo off
}
