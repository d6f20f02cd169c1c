// Times the page from a slider's move to the first new picture on the screen, in every scenario of the five papers.
// Start `sirocco serve` and paste this into the browser's console.
(async () => {
  const { openBuiltIn } = await import('./documents.js');
  const { state, update } = await import('./state.js');
  const papers = ['el-koufi-2018', 'el-koufi-2019', 'kouyate-2025', 'nzi-2019', 'lahrouz-2015'];
  const moves = 3;

  const pause = () => new Promise(resolve => setTimeout(resolve, 20));
  const painted = () => new Promise(resolve => requestAnimationFrame(() => setTimeout(resolve)));
  const redrawn = () => new Promise(resolve => new MutationObserver((_, observer) => resolve(observer.disconnect())).observe(document.getElementById('figure'), { childList: true }));
  const quantile = (values, share) => Math.round(values.toSorted((a, b) => a - b)[Math.round(share * (values.length - 1))]);
  async function settled() {
    do {
      await pause();
    } while (!state.outline || document.querySelector('[aria-busy=true]'));
  }

  const table = {};
  for (const paper of papers) {
    const [first, whole] = [[], []];
    openBuiltIn(paper);
    update({ view: 'paths', options: {} });
    await settled();
    for (const scenario of state.outline.scenarios) {
      update({ scenario, set: {} });
      await settled();
      const slider = document.querySelector('input[type=range][aria-label^=beta]');
      for (let move = 0; move < moves; move++) {
        const start = performance.now();
        slider.stepUp();
        slider.dispatchEvent(new Event('input'));
        await redrawn();
        await painted();
        first.push(performance.now() - start);
        await settled();
        whole.push(performance.now() - start);
      }
    }

    table[paper] = { 'first, median': quantile(first, 0.5), 'first, slowest': quantile(first, 1), 'finished, median': quantile(whole, 0.5) };
  }

  console.table(table);
  return table;
})();
