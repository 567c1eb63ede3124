package admxml

// ReadInChunks is Read with chunks of any size.
var ReadInChunks = readInChunks
