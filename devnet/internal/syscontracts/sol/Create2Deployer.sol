// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// The factory through which tools make a salted deployment. Its input is a salt of 32
/// bytes and then the creation code, and its output is the new address in 20 bytes.
contract Create2Deployer {
    fallback(bytes calldata input) external payable returns (bytes memory) {
        bytes32 salt = bytes32(input[:32]);
        bytes memory code = input[32:];
        address made;
        assembly ("memory-safe") {
            made := create2(callvalue(), add(code, 32), mload(code), salt)
        }
        require(made != address(0), "the address is taken, or the constructor failed");
        return abi.encodePacked(made);
    }
}
