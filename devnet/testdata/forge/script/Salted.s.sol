// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

interface Vm {
    function envString(string calldata name) external view returns (string memory);
    function rpc(string calldata url, string calldata method, string calldata params) external returns (bytes memory);
    function startBroadcast() external;
    function toString(bytes calldata value) external pure returns (string memory);
}

Vm constant vm = Vm(address(uint160(uint256(keccak256("hevm cheat code")))));
address constant DEPLOYER = 0x4e59b44847b379578588920cA78FbF26c0B4956C;

contract Box {
    uint256 public value;

    constructor(uint256 initial) payable {
        value = initial;
    }
}

contract Salted {
    /// An ordinary script, for a run with --rpc-url.
    function run() external returns (address) {
        vm.startBroadcast();
        return address(new Box{salt: bytes32(uint256(7)), value: 5}(42));
    }

    /// Copies forge's own deployer to the devnet. forge has it in a run with no --rpc-url or --broadcast.
    function install() external {
        require(DEPLOYER.code.length > 0);
        string memory params = string.concat('["0x4e59b44847b379578588920cA78FbF26c0B4956C", "', vm.toString(DEPLOYER.code), '"]');
        vm.rpc(vm.envString("DEVNET_RPC"), "devnet_setCode", params);
    }
}
