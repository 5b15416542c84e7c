// @vitest-environment node
import { createApp } from '../support/package.js'
import { describeReadmeExample, TOOLS } from './readme.js'

describeReadmeExample("the README's example, from the tarball", () => createApp({ install: TOOLS }))
