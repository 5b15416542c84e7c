// Like a real router, this cannot even be loaded in a worker.
export const router = { start: window.location.pathname }
