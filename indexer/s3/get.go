package s3

import (
	"context"
	"encoding/xml"
	"fmt"
	"io"
	"net/http"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	v4 "github.com/aws/aws-sdk-go-v2/aws/signer/v4"
	awss3 "github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/smithy-go/encoding/httpbinding"

	"github.com/hlevm/hlevm/indexer/archive"
	"github.com/hlevm/hlevm/internal/transport/s3client"
	"github.com/hlevm/hlevm/internal/transport/web"
	"github.com/hlevm/hlevm/internal/version"
)

// emptyPayload is the SHA-256 of a request without a body.
const emptyPayload = "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855"

// getter fetches objects with the SDK's endpoint, credentials, signer and HTTP
// client, but without GetObject: building its middleware for each request would
// be most of the CPU time that fetching takes.
type getter struct {
	base    string // the URL that a block's key is added to
	options awss3.Options
	signer  *v4.Signer
}

func newGetter(ctx context.Context, bucket s3client.Bucket) (*getter, error) {
	o := bucket.Client.Options()
	endpoint, err := o.EndpointResolverV2.ResolveEndpoint(ctx, awss3.EndpointParameters{
		Bucket: &bucket.Name, Region: &o.Region, Endpoint: o.BaseEndpoint, ForcePathStyle: &o.UsePathStyle,
		UseFIPS:      aws.Bool(o.EndpointOptions.UseFIPSEndpoint == aws.FIPSEndpointStateEnabled),
		UseDualStack: aws.Bool(o.EndpointOptions.UseDualStackEndpoint == aws.DualStackEndpointStateEnabled),
	})
	if err != nil {
		return nil, fmt.Errorf("finding the endpoint of %s: %w", bucket, err)
	}
	return &getter{
		base:    endpoint.URI.String() + "/" + httpbinding.EscapePath(bucket.Prefix, false),
		options: o,
		signer:  v4.NewSigner(func(o *v4.SignerOptions) { o.DisableURIPathEscaping = true }),
	}, nil
}

func (g *getter) get(ctx context.Context, key string) ([]byte, error) {
	credentials, err := g.options.Credentials.Retrieve(ctx)
	if err != nil {
		return nil, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, g.base+key, nil)
	if err != nil {
		return nil, err
	}
	request.Header = http.Header{"X-Amz-Request-Payer": {"requester"}, "X-Amz-Content-Sha256": {emptyPayload}, "User-Agent": {version.Agent()}}
	if err := g.signer.SignHTTP(ctx, credentials, request, emptyPayload, "s3", g.options.Region, time.Now()); err != nil {
		return nil, err
	}
	reply, err := g.options.HTTPClient.Do(request)
	if err != nil {
		return nil, err
	}
	defer reply.Body.Close()

	switch {
	case reply.StatusCode != http.StatusOK:
		var failure struct{ Code string }
		_ = xml.NewDecoder(io.LimitReader(reply.Body, 64<<10)).Decode(&failure) // the status says enough without it
		return nil, statusError(reply.StatusCode, failure.Code)
	case reply.ContentLength > archive.MaxBlockSize:
		return nil, fmt.Errorf("%s is over the limit of %d MiB for a block", key, archive.MaxBlockSize>>20)
	}
	if err := web.MeterReply(ctx, reply); err != nil {
		return nil, err
	}
	if reply.ContentLength < 0 {
		return io.ReadAll(io.LimitReader(reply.Body, archive.MaxBlockSize))
	}
	file := make([]byte, reply.ContentLength)
	_, err = io.ReadFull(reply.Body, file)
	return file, err
}
