"""Lifetimes, redundancy, rules, the in-flight update, decision diagrams and Open-PSA fault trees."""
