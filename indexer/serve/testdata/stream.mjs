// Node's own EventSource reconnects with Last-Event-ID, as a browser's does.
const source = new EventSource(`${process.env.SERVER}/api/v1/tables/v_event_pool_swap/stream?amount0.gt=0&block_number.gte=1&block_number.lte=40&apikey=${process.env.KEY}`);
const alive = setInterval(() => source.readyState === EventSource.CLOSED && clearInterval(alive), 50);
source.onmessage = ({ data }) => {
  const swap = JSON.parse(data);
  console.log([swap.block_number, swap.log_index, swap.amount0, swap.transaction_hash].join());
};
source.addEventListener("end", () => source.close());
