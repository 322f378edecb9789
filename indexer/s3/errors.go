package s3

import (
	"errors"
	"fmt"
	"net/http"

	awshttp "github.com/aws/aws-sdk-go-v2/aws/transport/http"
	"github.com/aws/smithy-go"

	"github.com/hlevm/hlevm/indexer"
)

const requesterPays = "Hyperliquid's buckets are requester pays, so every request must be signed by an AWS account, which is billed for it"

// classify says what an S3 error means for the pipeline and for the user.
func classify(err error) error {
	reply, ok := errors.AsType[*awshttp.ResponseError](err)
	if !ok {
		return err
	}
	if reply.HTTPStatusCode() < http.StatusMultipleChoices { // no reply, or one that cannot be read
		return reply.Err
	}
	code := ""
	if api, ok := errors.AsType[smithy.APIError](err); ok {
		code = api.ErrorCode()
	}
	return statusError(reply.HTTPStatusCode(), code)
}

func statusError(status int, code string) error {
	switch {
	case code == "NoSuchBucket":
		return indexer.Permanent(errors.New("there is no such bucket"))
	case status == http.StatusNotFound:
		return indexer.ErrMissing
	case status == http.StatusForbidden || status == http.StatusUnauthorized:
		return indexer.Permanent(fmt.Errorf("HTTP %d %s: %s. Check that the credentials are valid, and allow s3:GetObject and s3:ListBucket on this bucket", status, code, requesterPays))
	case status == http.StatusMovedPermanently || code == "AuthorizationHeaderMalformed":
		return indexer.Permanent(fmt.Errorf("HTTP %d %s: the bucket is in another region; set AWS_REGION to it", status, code))
	case status == http.StatusTooManyRequests || code == "SlowDown":
		return fmt.Errorf("HTTP %d %s: %w", status, code, indexer.ErrRateLimited)
	}
	return fmt.Errorf("HTTP %d %s", status, code)
}
