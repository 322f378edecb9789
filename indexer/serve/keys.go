package serve

import (
	"context"

	"github.com/hlevm/hlevm/indexer/internal/apikeys"
)

// AddKey makes an API key, and appends its hash to the file that Options.APIKeys names, which
// it creates if need be. The key itself is kept nowhere. name is a note for the file's reader.
// rate is the key's calls in a minute: Options.Rate if zero, or Unlimited.
func AddKey(ctx context.Context, path, name string, rate int) (key string, err error) {
	return apikeys.Add(ctx, path, name, rate)
}
