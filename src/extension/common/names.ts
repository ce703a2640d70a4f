export const VIEW_TYPE = 'libscope.editor';
/** The second is offered for any file name. */
export const VIEW_TYPES = [VIEW_TYPE, 'libscope.anyFile'];
export const MEMBER_SCHEME = 'libscope';
export const LISTING_SCHEME = 'libscope-listing';
export const CODE_SCHEME = 'libscope-code';
export const LINK_SCHEME = 'libscope-link';
