# A program that only reads precompiles needs no C compiler.
CGO_ENABLED=0 go build ./precompiles
