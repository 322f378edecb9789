// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {ICoreWriter, IDepositWallet} from "../../../../abi/sol/System.sol";

/// A vault that holds USDC on both sides, trades one perp, and prices its shares from
/// the precompiles. It is for tests: anyone can make it trade, and it does not count
/// USDC that is on its way between the two sides.
contract PerpVault {
    ICoreWriter private constant CORE_WRITER = ICoreWriter(0x3333333333333333333333333333333333333333);
    uint32 private constant SPOT = type(uint32).max;
    uint8 private constant IOC = 3;
    /// USDC has 6 decimals on the EVM and in perps, and 8 in spot.
    uint64 private constant SPOT_WEI_PER_UNIT = 100;

    IDepositWallet private immutable wallet;
    IERC20 private immutable usdc;
    uint16 private immutable perp;

    uint256 public totalShares;
    mapping(address => uint256) public shares;

    constructor(IDepositWallet depositWallet, uint16 perpIndex) {
        (wallet, usdc, perp) = (depositWallet, IERC20(depositWallet.token()), perpIndex);
    }

    function deposit(uint256 amount) external {
        uint256 minted = totalShares == 0 ? amount : amount * totalShares / totalAssets();
        usdc.transferFrom(msg.sender, address(this), amount);
        shares[msg.sender] += minted;
        totalShares += minted;
    }

    /// Pays the sender for all its shares, out of the USDC on the EVM.
    function redeem() external {
        uint256 amount = shares[msg.sender] * totalAssets() / totalShares;
        totalShares -= shares[msg.sender];
        delete shares[msg.sender];
        usdc.transfer(msg.sender, amount);
    }

    /// Moves USDC from the EVM to the first perp dex.
    function toPerps(uint256 amount) external {
        usdc.approve(address(wallet), amount);
        wallet.deposit(amount, 0);
    }

    /// Moves USDC from the first perp dex to the EVM.
    function toEVM(uint64 amount) external {
        bytes memory fields = abi.encode(wallet.tokenSystemAddress(), address(0), uint32(0), SPOT, uint64(0), amount * SPOT_WEI_PER_UNIT);
        CORE_WRITER.sendRawAction(bytes.concat(hex"0100000d", fields));
    }

    /// Places an IOC order. Its price and size are multiplied by 10^8.
    function trade(bool isBuy, uint64 limitPx, uint64 size, bool reduceOnly) external {
        CORE_WRITER.sendRawAction(bytes.concat(hex"01000001", abi.encode(uint32(perp), isBuy, limitPx, size, reduceOnly, IOC, uint128(0))));
    }

    /// The vault's USDC on the EVM and in spot, and its account value in perps.
    function totalAssets() public view returns (uint256) {
        uint64 spot = abi.decode(read(0x801, abi.encode(address(this), uint64(0))), (uint64));
        int64 accountValue = abi.decode(read(0x80f, abi.encode(uint32(0), address(this))), (int64));
        return usdc.balanceOf(address(this)) + spot / SPOT_WEI_PER_UNIT + (accountValue > 0 ? uint64(accountValue) : 0);
    }

    /// The position's unrealized profit, from its size, its entry notional and the mark price.
    function profit() external view returns (int256) {
        (int64 size, uint64 entry) = abi.decode(read(0x800, abi.encode(address(this), perp)), (int64, uint64));
        uint64 mark = abi.decode(read(0x806, abi.encode(uint32(perp))), (uint64));
        return size * int256(uint256(mark)) - (size < 0 ? -int256(uint256(entry)) : int256(uint256(entry)));
    }

    function withdrawable() external view returns (uint64) {
        return abi.decode(read(0x803, abi.encode(address(this))), (uint64));
    }

    function read(uint160 precompile, bytes memory input) private view returns (bytes memory) {
        (bool ok, bytes memory output) = address(precompile).staticcall(input);
        require(ok, "the precompile failed");
        return output;
    }
}
