; Binary search among n places. Can it end beyond n, after two turns of its loop?
(set-logic QF_BV)
(define-sort Word () (_ BitVec 16))
(declare-const n Word)
(declare-const lo0 Word) (declare-const hi0 Word)
(declare-const lo1 Word) (declare-const hi1 Word)
(declare-const lo2 Word) (declare-const hi2 Word)

(define-fun turn ((lo Word) (hi Word) (new_lo Word) (new_hi Word)) Bool
  (let ((mid (bvadd lo (bvlshr (bvsub hi lo) #x0001))))
    (and (bvult lo hi)
         (or (and (= new_lo (bvadd mid #x0001)) (= new_hi hi))
             (and (= new_lo lo) (= new_hi mid))))))

(assert (! (and (= lo0 #x0000) (= hi0 n)) :named start))
(assert (! (turn lo0 hi0 lo1 hi1) :named first))
(assert (! (turn lo1 hi1 lo2 hi2) :named second))
(assert (! (and (bvuge lo2 hi2) (bvugt lo2 n)) :named fails))
(check-sat)
(get-interpolants start first second fails)
