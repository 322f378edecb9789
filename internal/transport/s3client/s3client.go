// Package s3client opens a bucket with the standard AWS configuration.
package s3client

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	awsmiddleware "github.com/aws/aws-sdk-go-v2/aws/middleware"
	awshttp "github.com/aws/aws-sdk-go-v2/aws/transport/http"
	"github.com/aws/aws-sdk-go-v2/config"
	"github.com/aws/aws-sdk-go-v2/service/s3"

	"github.com/hlevm/hlevm/internal/version"
	"github.com/hlevm/hlevm/network"
)

// Bucket is a place in S3, and a client for it.
type Bucket struct {
	Client *s3.Client
	Name   string
	Prefix string // empty, or ending in a slash
}

// Open reads a location of the form s3://bucket[/prefix]. It makes no request.
// The client is for small objects, and does not retry on its own.
func Open(ctx context.Context, location string) (Bucket, error) {
	return open(ctx, location, time.Minute, aws.NopRetryer{})
}

// OpenForWriting is Open for large objects. The client retries as the AWS
// configuration says.
func OpenForWriting(ctx context.Context, location string) (Bucket, error) {
	return open(ctx, location, 30*time.Minute, nil)
}

func open(ctx context.Context, location string, timeout time.Duration, retryer aws.Retryer) (Bucket, error) {
	rest, ok := strings.CutPrefix(location, "s3://")
	name, prefix, _ := strings.Cut(rest, "/")
	if !ok || name == "" || strings.ContainsAny(name, "@: ") {
		return Bucket{}, errors.New("not a place in S3: want s3://BUCKET[/PREFIX]")
	}
	if prefix = strings.Trim(prefix, "/"); prefix != "" {
		prefix += "/"
	}
	httpClient := awshttp.NewBuildableClient().WithTimeout(timeout).WithTransportOptions(func(t *http.Transport) {
		t.MaxIdleConns, t.MaxIdleConnsPerHost = 1024, 1024
		t.ResponseHeaderTimeout = time.Minute
	})
	cfg, err := config.LoadDefaultConfig(ctx, config.WithHTTPClient(httpClient), config.WithDefaultRegion(network.Mainnet().BucketRegion))
	if err != nil {
		return Bucket{}, fmt.Errorf("reading the AWS configuration: %w", err)
	}
	client := s3.NewFromConfig(cfg, func(o *s3.Options) {
		// Hyperliquid's buckets are where they are, whatever the user's own region.
		for _, n := range []network.Network{network.Mainnet(), network.Testnet()} {
			if name == n.Bucket && o.BaseEndpoint == nil {
				o.Region = n.BucketRegion
			}
		}
		o.APIOptions = append(o.APIOptions, awsmiddleware.AddUserAgentKeyValue("hlevm", version.String()))
		o.UsePathStyle = o.BaseEndpoint != nil
		if retryer != nil {
			o.Retryer = retryer
		}
		o.ResponseChecksumValidation = aws.ResponseChecksumValidationWhenRequired
	})
	return Bucket{Client: client, Name: name, Prefix: prefix}, nil
}

func (b Bucket) String() string {
	return strings.TrimSuffix("s3://"+b.Name+"/"+b.Prefix, "/")
}
