// Vuex's own types do not resolve under `moduleResolution: bundler`.
declare module 'vuex'
