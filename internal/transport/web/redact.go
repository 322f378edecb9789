package web

import (
	"cmp"
	"encoding/base64"
	"encoding/json"
	"errors"
	"net/url"
	"regexp"
	"slices"
	"strings"
)

// Redact returns a URL that is safe to print. Providers put API keys in the
// user part, the query or the path, so only well-known path segments are kept.
func Redact(raw string) string {
	u, err := url.Parse(raw)
	if err != nil || u.Host == "" {
		return "(malformed URL)"
	}
	var path strings.Builder
	for segment := range strings.SplitSeq(u.Path, "/") {
		if slices.Contains(plainSegments, segment) {
			path.WriteString("/" + segment)
		} else if segment != "" {
			path.WriteString("/…")
		}
	}
	return u.Scheme + "://" + u.Host + path.String()
}

var plainSegments = []string{"evm", "nanoreth", "info", "exchange", "ws", "rpc", "v1", "v2", "v3"}

// shortestSecret is the length below which a part of a URL is not taken for a key,
// since it could occur in any text by chance.
const shortestSecret = 8

// Scrub takes a URL's secrets out of a text from its server, which may quote the
// request that it refuses. A text that is JSON stays JSON, and a plain word of the URL,
// such as "hyperliquid", stays in the names of its fields.
func Scrub(text, rawURL string) string {
	u, err := url.Parse(rawURL)
	if err != nil {
		return text // no request was made
	}
	password, _ := u.User.Password()
	parts := slices.Concat(strings.Split(u.Path, "/"), strings.Split(u.EscapedPath(), "/"), []string{u.User.Username(), password})
	for parameter := range strings.SplitSeq(u.RawQuery, "&") {
		// A parameter's name can be a key only if it has no value.
		name, value, _ := strings.Cut(strings.TrimRight(parameter, "="), "=")
		parts = append(parts, strings.Split(cmp.Or(value, name), "=")...)
	}
	if u.User != nil { // as the Authorization header carries them
		parts = append(parts, base64.StdEncoding.EncodeToString([]byte(u.User.Username()+":"+password)))
	}
	for _, values := range u.Query() {
		parts = append(parts, values...)
	}
	var secrets []string
	for _, part := range parts {
		if len(part) >= shortestSecret && !slices.Contains(plainSegments, part) {
			quoted, _ := json.Marshal(part) // a string always encodes
			secrets = append(secrets, part, url.QueryEscape(part), string(quoted[1:len(quoted)-1]))
		}
	}
	// The longest goes first, so that no secret is left in part because it begins with another.
	slices.SortFunc(secrets, func(a, b string) int { return cmp.Compare(len(b), len(a)) })
	for _, secret := range secrets {
		text = without(text, secret)
	}
	return text
}

// isWord tells a part of a URL that a reply may well have for reasons of its own.
var isWord = regexp.MustCompile(`^[a-z]{1,20}$`).MatchString

func without(text, secret string) string {
	if !isWord(secret) || !strings.Contains(text, secret) {
		return strings.ReplaceAll(text, secret, "…")
	}
	return regexp.MustCompile(`"\w*`+secret+`\w*"\s*:|`+secret).ReplaceAllStringFunc(text, func(found string) string {
		if found == secret {
			return "…"
		}
		return found
	})
}

// CheckURL returns an error, without the URL's secrets, unless raw is an HTTP URL.
func CheckURL(raw string) error {
	u, err := url.Parse(raw)
	if err != nil || u.Host == "" || (u.Scheme != "http" && u.Scheme != "https") {
		return errors.New("not an HTTP URL: want http://HOST[:PORT][/PATH] or https://…")
	}
	return nil
}

// IsPublic reports whether raw is one of Hyperliquid's own rate-limited endpoints.
func IsPublic(raw string) bool {
	u, err := url.Parse(raw)
	if err != nil {
		return false
	}
	host := strings.ToLower(u.Hostname())
	return strings.HasSuffix(host, ".hyperliquid.xyz") || strings.HasSuffix(host, ".hyperliquid-testnet.xyz")
}

// WithoutURL strips the full URL that net/http puts in its errors.
func WithoutURL(err error) error {
	if e, ok := errors.AsType[*url.Error](err); ok {
		return e.Err
	}
	return err
}
