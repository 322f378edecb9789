# MinIO is the real S3 server of the tests. Its throwaway credentials last one run.
conda_install minio-server=2025.01.20.14.49.07
export HLEVM_TEST_S3_ENDPOINT=http://127.0.0.1:$(free_port)
export HLEVM_TEST_S3_USER=hlevm HLEVM_TEST_S3_PASSWORD=test-$RANDOM-$RANDOM-password
MINIO_ROOT_USER=$HLEVM_TEST_S3_USER MINIO_ROOT_PASSWORD=$HLEVM_TEST_S3_PASSWORD MINIO_BROWSER=off MINIO_UPDATE=off \
  minio server --quiet --address "${HLEVM_TEST_S3_ENDPOINT#http://}" --certs-dir "$SCRATCH/minio-certs" "$SCRATCH/minio" >"$SCRATCH/minio.log" 2>&1 &
at_exit "kill $!"
await MinIO curl --fail --silent --noproxy '*' "$HLEVM_TEST_S3_ENDPOINT/minio/health/cluster"
